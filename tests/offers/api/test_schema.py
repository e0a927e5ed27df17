"""The schema is valid, covers every route, and is true to the replies."""

import hypothesis
import pytest
import schemathesis
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from marketplace.wsgi import application
from offers import buy_orders
from offers.api.urls import ROUTES
from offers.cart import filling
from tests.support import make
from tests.support.make import ALICE, BOB, HAT

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
EXAMPLES_PER_ROUTE = 8


@pytest.fixture
def operations(client):
    schema = schemathesis.openapi.from_dict(client.get("/api/schema").json())
    schema.app = application
    schema.config.generation.update(with_security_parameters=False)  # ours is real
    found = [result.ok() for result in schema.get_all_operations()]
    return sorted(found, key=lambda each: each.path == "/user/disconnect")  # it ends the token


@pytest.fixture
def known(alice, bob):
    """Values that name something, in a market where Alice has a row of every kind."""
    make.itemdef(price="1;USD299")
    make.sale(ALICE, BOB, make.asset(ALICE).pk)
    make.sale(BOB, ALICE, make.asset(BOB).pk, price=100)
    make.offer(ALICE, make.listed(BOB, properties={"wear": 0.5, "parts": "Gears"}), price=5)
    offer = make.offer(BOB, make.listed(ALICE))
    buy_orders.place(buyer=ALICE, itemdefid=HAT, price=1, quantity=1)
    filling.add_cheapest(buyer=ALICE, itemdefid=HAT, count=1)
    make.escrowed(make.asset(ALICE).pk)
    return {"item": str(HAT), "userid": str(BOB), "backpackid": offer.listing_id}


def test_the_schema_is_valid_and_covers_every_route(client):
    schema = client.get("/api/schema").json()

    validate_schema(schema)
    assert not GENERATOR_STATS
    documented = {(method, path) for path, methods in schema["paths"].items() for method in methods}
    assert documented == {(route.method, path) for route in ROUTES for path in route.paths}
    assert client.get("/api/schema/").json() == schema


def test_full_replies_conform(operations, known, alice):
    for operation in (each for each in operations if each.method == "get"):
        in_path = {name: value for name, value in known.items() if f"{{{name}}}" in operation.path}
        case = operation.Case(path_parameters=in_path, query={"items": str(HAT)})

        response = case.call(headers={"Authorization": f"Bearer {alice.token}"})

        assert response.status_code == 200, operation.path
        case.validate_response(response, checks=CHECKS)


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode))
def test_generated_requests_get_conforming_replies(operations, known, alice, mode):
    statuses = set()
    for operation in (each for each in operations if each.path != "/user/disconnect"):
        if mode.is_negative and operation.method == "get" and not operation.query:
            continue  # nothing to get wrong but the path, which has a test of its own

        @hypothesis.seed(1)
        @hypothesis.settings(
            max_examples=EXAMPLES_PER_ROUTE,
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(operation.as_strategy(generation_mode=mode))
        def send(case):
            response = case.call(headers={"Authorization": f"Bearer {alice.token}"})
            statuses.add(response.status_code)
            case.validate_response(response, checks=CHECKS)

        send()

    assert {200, 400} <= statuses and 401 not in statuses
