"""Uses the router on the given port as an application would."""
import sys

from pymemcache import serde
from pymemcache.client.base import Client

client = Client(("127.0.0.1", int(sys.argv[1])), serde=serde.pickle_serde, timeout=60)
items = {f"k{i}": {"n": i} for i in range(300)}

assert client.version() == b"1.6.18"
assert client.set_many(items) == []  # With noreply, which is this client's default.
assert client.get_many([*items, "none"]) == items
assert not client.add("k1", "x", noreply=False)
assert not client.replace("none", "x", noreply=False)

_, cas = client.gets("k1")
assert client.cas("k1", b"swapped", cas)
assert client.cas("k1", b"late", cas) is False
assert client.append("k1", b"!", noreply=False)
assert client.touch("k1", 100, noreply=False)
assert client.get("k1") == b"swapped!"

client.set("count", 5)
assert (client.incr("count", 10), client.decr("count", 100), client.incr("none", 1)) == (15, 0, None)
client.delete_many(["k1", "k2"])
assert client.get_many(["k1", "k2", "k3"]) == {"k3": {"n": 3}}
assert client.stats()[b"get_hits"] >= 300
assert client.flush_all(noreply=False)
assert client.get("k3") is None
print("ok")
