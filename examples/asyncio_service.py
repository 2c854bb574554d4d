"""An asyncio web service: POST {"edges": [["a", "b"], ...]} and get the sets back.

    python examples/asyncio_service.py 8000
    curl -d '{"edges": [["a", "b"], ["b", "c"], ["c", "a"]]}' localhost:8000

It speaks just enough HTTP to need no framework. `answer` is the part to copy into yours.
"""

import asyncio
import json
import sys
from contextlib import closing, suppress
from http import HTTPStatus

import networkx as nx

import nearclique

LARGEST_BODY = 10_000_000


async def answer(body):
    try:
        request = json.loads(body)
        graph = nx.Graph([(str(u), str(v)) for u, v in request["edges"]])
        # The timeout stops the search itself, not only the waiting for it.
        async with asyncio.timeout(30):
            result = await nearclique.find_async(graph, epsilon=request.get("epsilon", 0.1))
    except nearclique.Error as error:
        return HTTPStatus.BAD_REQUEST, {"error": str(error)}
    except (ValueError, LookupError, TypeError):
        return HTTPStatus.BAD_REQUEST, {"error": 'expected {"edges": [["a", "b"], ...]}'}
    except TimeoutError:
        return HTTPStatus.SERVICE_UNAVAILABLE, {"error": "the search took too long"}
    return HTTPStatus.OK, {"sets": [sorted(clique.members) for clique in result.cliques]}


async def handle(reader, writer):
    with closing(writer), suppress(EOFError, ConnectionError, ValueError):
        length = 0
        while line := (await reader.readline()).strip().lower():
            if line.startswith(b"content-length:"):
                length = int(line.partition(b":")[2])
        status, reply = await answer(await reader.readexactly(min(length, LARGEST_BODY)))
        head = f"HTTP/1.0 {status.value} {status.phrase}\r\nContent-Type: application/json"
        writer.write(f"{head}\r\n\r\n{json.dumps(reply)}\n".encode())
        await writer.drain()


async def main(port):
    async with await asyncio.start_server(handle, "127.0.0.1", port) as server:
        print("listening on port", server.sockets[0].getsockname()[1], flush=True)
        await server.serve_forever()


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        asyncio.run(main(int(sys.argv[1]) if sys.argv[1:] else 8000))
