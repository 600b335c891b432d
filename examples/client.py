"""Sends a least-material request as an MES would: with a deadline, an id, and retries.

pip install grpcio grpcio-tools grpcio-status
python examples/client.py examples/house.json
"""

import argparse
import os
import random
import sys
import time
import uuid
from pathlib import Path
from typing import Any

import grpc
from google.protobuf import json_format
from google.rpc.error_details_pb2 import RetryInfo  # type: ignore[import-untyped]
from grpc_status import rpc_status

# Compiled on the fly here; a real project would generate its stubs once.
sys.path.append(str(Path(__file__).resolve().parent.parent / "proto"))
messages: Any = grpc.protos("kidori/v1/cutting_service.proto")
services: Any = grpc.services("kidori/v1/cutting_service.proto")

ATTEMPTS = 5
RETRIED = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.RESOURCE_EXHAUSTED)
ROUND_ROBIN = ("grpc.service_config", '{"loadBalancingConfig": [{"round_robin": {}}]}')
DEADLINE_SLACK_SECONDS = 5
Message = Any


def connect(address: str, authority: Path | None) -> grpc.Channel:
    options = [ROUND_ROBIN, ("grpc.max_receive_message_length", 64 << 20)]
    if authority is None:
        return grpc.insecure_channel(address, options)
    return grpc.secure_channel(address, grpc.ssl_channel_credentials(authority.read_bytes()), options)


def pause_before_retry(error: grpc.RpcError, attempt: int) -> float:
    """What the server asks for, or else a growing pause; both are spread so that clients part ways."""
    advice, status = RetryInfo(), rpc_status.from_call(error)  # type: ignore[arg-type]
    advised = status is not None and any(detail.Unpack(advice) for detail in status.details)
    seconds = advice.retry_delay.ToMilliseconds() / 1000 if advised else 0.2 * 2**attempt
    return float(seconds * random.uniform(1, 1.5))


def solve(channel: grpc.Channel, request: Message) -> Message:
    """The last response. Every attempt sends the same id, so a retry gets the same plan."""
    request.options.request_id = request.options.request_id or str(uuid.uuid4())
    time_limit = request.options.time_limit.ToSeconds() if request.options.HasField("time_limit") else 10
    token = os.environ.get("KIDORI_TOKEN")
    metadata = [("authorization", f"Bearer {token}")] if token else []
    call = services.CuttingServiceStub(channel).SolveMinMaterial
    for attempt in range(1, ATTEMPTS + 1):
        try:
            for response in call(request, timeout=time_limit + DEADLINE_SLACK_SECONDS, metadata=metadata):
                progress = response.progress
                print(f"cost {progress.objective:.10g}, at least {progress.lower_bound:.10g}")
                if progress.done:
                    return response
        except grpc.RpcError as error:
            if error.code() not in RETRIED or attempt == ATTEMPTS:
                raise SystemExit(f"{error.code().name}: {error.details()}") from None
            time.sleep(pause_before_retry(error, attempt))
    raise SystemExit("the stream ended without a last message")


def main() -> None:
    parser = argparse.ArgumentParser(description="Solve a least-material request on a running Kidori.")
    parser.add_argument("request", type=Path)
    parser.add_argument("--server", default="localhost:50051")
    parser.add_argument("--ca", type=Path, help="use TLS, trusting this PEM authority")
    arguments = parser.parse_args()
    request = json_format.Parse(arguments.request.read_text("utf-8-sig"), messages.SolveMinMaterialRequest())
    with connect(arguments.server, arguments.ca) as channel:
        last = solve(channel, request)
    for pattern in last.plan.patterns:
        cuts = " + ".join(f"{cut.count} x {cut.length:.10g}" for cut in pattern.cuts)
        print(f"{pattern.repeat} of stock {pattern.stock_id!r}: {cuts}")
    for line in [*last.progress.notes, *(f"{s.missing} of {s.id!r} missing" for s in last.shortfalls)]:
        print(line)


if __name__ == "__main__":
    main()
