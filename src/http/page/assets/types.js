// The documents of the public API, as far as the page reads them.

/**
 * @typedef {{ option: string, value: string, mention: string }} Choice
 * @typedef {{ pointer?: string, message: string, row?: number, choices?: Choice[] }} Message
 * @typedef {{ from: number, to: number }} Span
 * @typedef {{ elapsed_s: number, objective?: number | null, lower_bound?: number | null }} Point
 * @typedef {{ start?: string, zone?: string, unit?: string, wall_clock?: boolean }} Time
 */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string | null} [name]
 * @property {"queued" | "running" | "completed" | "cancelled" | "failed"} status
 * @property {"optimal" | "feasible" | "infeasible" | "unknown" | null} [outcome]
 * @property {number | null} [objective]
 * @property {number | null} [makespan]
 * @property {number | null} [lower_bound]
 * @property {number | null} [gap]
 * @property {string} created_at
 * @property {string | null} [started_at]
 * @property {string | null} [finished_at]
 * @property {string | null} [error]
 * @property {Message[]} [warnings]
 */

/**
 * @typedef {object} Operation
 * @property {string} order
 * @property {string} operation
 * @property {number} start
 * @property {number} end
 * @property {string} [start_at]
 * @property {Record<string, number>} [demands]
 * @property {string} [mode]
 * @property {string} [family]
 * @property {number} [setup]
 * @property {Span[]} [pauses]
 * @property {unknown} [meta]
 */

/**
 * @typedef {{ id: string, start: number, end: number, due?: number, tardiness?: number }} Order
 * @typedef {{ id: string, utilization: number, setup_share?: number }} Load
 * @typedef {Load & { capacity?: number, breaks?: Span[], has_setups?: boolean }} Resource
 */

/**
 * @typedef {object} Schedule
 * @property {number} [objective]
 * @property {number} [makespan]
 * @property {Operation[]} [operations]
 * @property {Order[]} [orders]
 * @property {Resource[]} [resources]
 * @property {Time} [time]
 * @property {Message[]} [warnings]
 * @property {Message[]} [conflict]
 */

export {};
