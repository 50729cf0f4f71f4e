"""Takes a job through every route with a client generated from openapi.yaml, and verifies its callback."""

import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

from standardwebhooks import Webhook
from takt_client import AuthenticatedClient, models
from takt_client.api.jobs import get_job, submit_job
from takt_client.api.plans import explain_order, promise_orders, replan_job
from takt_client.api.results import get_schedule, get_schedule_csv, get_schedule_svg, get_schedule_xlsx
from takt_client.api.tools import check_schedule, get_callback_secret
from takt_client.types import UNSET

client = AuthenticatedClient(base_url=sys.argv[1], token=sys.argv[2], httpx_args={"trust_env": False})
callbacks = []


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        callbacks.append((self.rfile.read(int(self.headers["content-length"])), dict(self.headers)))
        self.send_response(204)
        self.end_headers()


def order(name: str, duration: int) -> models.Order:
    operation = models.Operation(id="10", duration=duration, demands=models.Demands.from_dict({"saw": 1}))
    return models.Order(id=name, operations=[operation])


with HTTPServer(("127.0.0.1", 0), Receiver) as receiver:
    problem = models.Problem(resources=[models.Resource(id="saw")], orders=[order("a", 3), order("b", 4)])
    request = models.Request(
        problem=problem, meta={"run": [7]}, callback_url=f"http://127.0.0.1:{receiver.server_port}/"
    )
    job = submit_job.sync(client=client, body=request)
    job = get_job.sync(job.id, client=client, wait=100)
    assert job.status == models.JobStatus.COMPLETED, job

    schedule = get_schedule.sync(job.id, client=client)
    assert (schedule.outcome, schedule.makespan) == (models.Outcome.OPTIMAL, 7), schedule
    assert [(row.order, row.end - row.start) for row in schedule.operations] == [("a", 3), ("b", 4)], schedule

    assert job.meta == {"run": [7]}, job

    rows = models.CheckRequestSchedule.from_dict(schedule.to_dict())
    assert check_schedule.sync(client=client, body=models.CheckRequest(problem=problem, schedule=rows)).valid
    for export, sign in [(get_schedule_csv, b"order"), (get_schedule_xlsx, b"PK"), (get_schedule_svg, b"<svg")]:
        assert sign in export.sync_detailed(job.id, client=client).content[:100], export

    receiver.timeout = 100
    receiver.handle_request()

assert explain_order.sync(job.id, client=client, order="a").earliest_end == 3
assert promise_orders.sync(job.id, client=client, body=models.Inquiry(orders=[order("c", 2)])).orders[0].end == 9
changes = models.Changes(
    now=1,
    breaks=[models.ResourceBreak(resource="saw", from_=1, to=3)],
    orders=[models.OrderPatch(id="a", due=None), models.OrderPatch(id="c", operations=order("c", 2).operations)],
)
replan = replan_job.sync(job.id, client=client, body=changes, wait=100)
assert (replan.parent, replan.makespan) == (job.id, 11), replan

[(body, headers)] = callbacks
secret = get_callback_secret.sync(client=client).secret
job.callback = UNSET
assert models.Job.from_dict(Webhook(secret).verify(body, headers)) == job
print("the generated Python client solved and replanned a job, and its callback is verified")
