"""A web service and a database table that feed `pinlife.assess`.

    python examples/service.py readings.sqlite 8000

POST /readings  {"lot": "A", "readings": [["C1", "1", 2.8], ...]}   connector, position, mΩ
POST /assess    {"lot": "A", "limit": 20}                           answers with the result document

It listens on this machine only, and knows no users: put it behind your own server.
"""

import json
import math
import sqlite3
import sys
from contextlib import closing
from wsgiref.simple_server import make_server

import pinlife

MOST_BYTES = 1_000_000
TABLE = """CREATE TABLE IF NOT EXISTS readings (
    lot TEXT, connector TEXT, position TEXT, milliohms REAL, UNIQUE (lot, connector, position))"""


def store(database, request):
    rows = request.get("readings")
    if not isinstance(rows, list) or not all(map(is_reading, rows)):
        raise ValueError('readings must be a list of ["connector", "position", milliohms].')
    with database:  # all rows or none
        database.executemany(
            "INSERT INTO readings VALUES (?, ?, ?, ?)", [(request["lot"], *row) for row in rows]
        )
    return {"stored": len(rows)}


def is_reading(row):
    kinds = [type(cell) for cell in row] if isinstance(row, list) else None
    return kinds == [str, str, float] and math.isfinite(row[2])


def assess(database, request):
    query = "SELECT connector, position, milliohms FROM readings WHERE lot = ? ORDER BY rowid"
    rows = database.execute(query, (request["lot"],)).fetchall()
    if not rows:
        raise ValueError("This lot has no readings.")
    # Text given as `data` is a path. So the columns are built here, and options are picked by name.
    connector, position, value = zip(*rows, strict=True)
    columns = {"connector": connector, "position": position, "value (mΩ)": value}
    return pinlife.assess(columns, limit=request.get("limit")).to_dict()


ROUTES = {("POST", "/readings"): store, ("POST", "/assess"): assess}


def read_request(environ):
    size = int(environ.get("CONTENT_LENGTH") or 0)
    if not 0 < size <= MOST_BYTES:
        raise ValueError(f"Send JSON of at most {MOST_BYTES} bytes.")
    request = json.loads(environ["wsgi.input"].read(size), parse_int=float)
    if not isinstance(request, dict) or not isinstance(request.get("lot"), str):
        raise ValueError('Send an object that names its lot, such as {"lot": "A"}.')
    if unknown := request.keys() - {"lot", "readings", "limit"}:
        raise ValueError(f"Unknown keys: {', '.join(sorted(unknown))}.")
    return request


def application(path):
    """A WSGI application. Each request has its own connection, so any server's threads will do."""
    with closing(sqlite3.connect(path)) as database:
        database.execute(TABLE)

    def answer(environ):
        route = ROUTES.get((environ["REQUEST_METHOD"], environ["PATH_INFO"]))
        if route is None:
            return "404 Not Found", {"error": "POST to /readings or /assess."}
        try:
            with closing(sqlite3.connect(path)) as database:
                return "200 OK", route(database, read_request(environ))
        except sqlite3.IntegrityError:
            return "409 Conflict", {"error": "A contact of this lot would have two readings."}
        except (ValueError, pinlife.FitError) as error:  # InputError is a ValueError
            return "400 Bad Request", {"error": str(error)}

    def respond(environ, start_response):
        status, document = answer(environ)
        start_response(status, [("Content-Type", "application/json")])
        return [json.dumps(document).encode()]

    return respond


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with make_server("127.0.0.1", int(sys.argv[2]), application(sys.argv[1])) as server:
        print(f"Listening on port {server.server_port}", flush=True)
        server.serve_forever()
