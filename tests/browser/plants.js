// The tests' inputs. Their dates are in the past, so that "now" never depends on when a test runs.

/** From Monday 4 March 2024 in one shift of eight hours. WO-1002 needs nine, and is due that day. */
export const SHOP = `Work order;Op;Machine;Duration (min);Wanted;Customer;Part;Qty
WO-1001;10;Saw;60;2024-03-08;North;Base plate;20
WO-1001;20;Lathe 1/Lathe 2;120;2024-03-08;North;Base plate;20
WO-1001;30;;600;2024-03-08;North;Base plate;20
WO-1002;10;Saw;240;2024-03-04;South;Shaft;5
WO-1002;20;Lathe 1;300;2024-03-04;South;Shaft;5
WO-1003;10;Saw;90;2024-03-08;South;Flange;40
WO-1003;20;Lathe 2;60;2024-03-08;South;Flange;40
`;
export const SHOP_HOURS = "Mon-Fri 06:00-14:00";
export const SHOP_START = "2024-03-04T06:00";

/** The saw cuts the shaft first, so the lathe is busy from 20 to 155. */
export const ROUTING = `Order;Step;Machine;Duration (min);Customer
Shaft;10;Saw;20;North
Shaft;20;Lathe;90;North
Flange;10;Saw;30;South
Flange;20;Lathe;45;South
`;

const step = (id, duration, resource, more) => ({ id, duration, demands: { [resource]: 1 }, ...more });
const at = (time) => `2024-03-04T${time}`;

/** At ten on a Monday, with one of each thing that the chart can show. */
export const WORKS = {
  name: "Works",
  problem: {
    time: { start: at("00:00"), zone: "Europe/Berlin", unit: "minute" },
    not_before: at("10:00"),
    objective: "on-time",
    calendars: [{ id: "days", shifts: [{ days: ["mon", "tue", "wed", "thu", "fri"], from: "06:00", to: "18:00" }] }],
    resources: [
      { id: "Saw", calendar: "days", breaks: [{ from: at("13:00"), to: at("16:00") }] },
      {
        id: "Press",
        calendar: "days",
        blocking: true,
        default_setup: 60,
        initial_family: "A",
        setup_demands: { Setter: 1 },
      },
      { id: "Oven", calendar: "days", capacity: 2, batch: true },
      { id: "Setter", calendar: "days" },
    ],
    materials: [{ id: "Steel", stock: 5, supplies: [{ at: at("12:00"), amount: 2.5 }] }],
    orders: [
      { id: "Done", operations: [step("10", 120, "Saw", { fixed: { start: at("06:00"), end: at("08:00") } })] },
      { id: "Going", operations: [step("10", 180, "Saw", { fixed: { start: at("09:00"), started: true } })] },
      {
        id: "Ring",
        due: at("15:00"),
        operations: [
          step("10", 60, "Press", { family: "B", consumes: { Steel: 4 }, fixed: { start: at("11:00") } }),
          step("20", 180, "Oven", { fixed: { start: at("14:00") } }),
        ],
      },
      { id: "Hub", operations: [step("10", 180, "Oven", { consumes: { Steel: 3 }, fixed: { start: at("14:00") } })] },
    ],
  },
};

/** No search proves a job shop of 30 orders on 30 machines, so its plan runs until it is cancelled. */
export function jobShop(orders = 30, machines = 30) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647);
  const route = () => Array.from({ length: machines }, (_, machine) => [random(), machine]).sort((a, b) => a[0] - b[0]);
  const order = (_, index) =>
    route().map(([, machine], step) => `J${index},${step},M${machine},${1 + (random() % 99)}`);
  return ["order,operation,resource,duration", ...Array.from({ length: orders }, order).flat()].join("\n");
}
