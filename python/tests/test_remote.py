"""Every server is on loopback."""

import io
import os
import pickle
import random
import re
import signal
import subprocess
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pyarrow as pa
import pytest

import dictc

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")


class Ranges(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.may_answer.wait()
        self.server.requests.append(self.headers)
        file = self.server.file
        if file is None:
            return self.send_error(404)
        first, last = re.fullmatch(r"bytes=(\d*)-(\d+)", self.headers["Range"]).groups()
        start = int(first) if first else max(0, len(file) - int(last))
        stop = int(last) + 1 if first else len(file)
        with suppress(ConnectionError):
            self.send_response(206)
            self.send_header("Content-Range", f"bytes {start}-{stop - 1}/{len(file)}")
            self.send_header("Content-Length", str(stop - start))
            self.end_headers()
            self.wfile.write(file[start:stop])

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def no_variables(monkeypatch):
    for name in list(os.environ):
        if name.startswith("AWS_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)


@pytest.fixture(scope="module")
def local(words):
    rng = random.Random(7)
    terms = [*words, *(f"w{rng.getrandbits(64):x}" for _ in range(20_000))]
    values = {"n": [rng.randrange(-99, 99) for _ in terms], "note": terms[::-1]}
    return dictc.build(terms, values, coding="plain")


@pytest.fixture
def server(local):
    with ThreadingHTTPServer(("127.0.0.1", 0), Ranges) as server:
        server.file, server.requests, server.may_answer = local.to_bytes(), [], threading.Event()
        server.endpoint = f"http://127.0.0.1:{server.server_port}"
        server.url = f"{server.endpoint}/w.dictc?signature=hush"
        server.may_answer.set()
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.may_answer.set()
        server.shutdown()


@pytest.fixture(params=["url", "file", "memory"])
def source(request, server, local, tmp_path):
    local.save(tmp_path / "w.dictc")
    with open(tmp_path / "w.dictc", "rb") as file:
        yield {"url": server.url, "file": file, "memory": io.BytesIO(server.file)}[request.param]


def assert_alike(remote, local):
    ids = random.Random(8).sample(range(-1, len(local) + 1), 50)
    terms = [*local.terms(ids), "absent", None]
    assert (len(remote), remote.columns) == (len(local), local.columns)
    assert remote.terms(ids) == local.terms(ids)
    assert remote.ids(terms).tolist() == local.ids(terms).tolist()
    assert [remote.get(term) for term in terms] == [local.get(term) for term in terms]
    assert (remote.term(7), "absent" in remote) == (local.term(7), False)
    assert list(remote.prefix("w1").with_ids()) == list(local.prefix("w1").with_ids())
    assert list(remote.range("a", "b", reverse=True)) == list(local.range("a", "b", reverse=True))
    assert remote.value("ab", "n") == local.value("ab", "n")
    for name in local.columns:
        taken = [list(it.column(name).take(ids, default=None)) for it in (remote, local)]
        assert taken[0] == taken[1]


def in_a_child(work):
    """Starts `work`, and returns a function that waits for its success."""
    if not (child := os.fork()):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(60)
        try:
            work()
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    return lambda: os.waitpid(child, 0)[1] == 0


def test_it_answers_as_the_file_does(source, local):
    remote = dictc.open_remote(source)
    assert_alike(remote, local)
    assert list(remote.items()) == list(local.items())
    assert np.asarray(remote.column("n")).tolist() == list(local.column("n"))
    assert pa.array(remote.terms_arrow([0, -1])).to_pylist() == ["", None]
    assert "hush" not in repr(remote)
    for id in (-1, len(local)):
        with pytest.raises(IndexError):
            remote.term(id)


def test_a_lookup_takes_one_request(server, local):
    remote = dictc.open_remote(server.url)
    server.requests.clear()
    assert remote[local.term(9000)] == remote[local.term(9000)] == 9000
    assert len(server.requests) == 1


def test_threads_and_children_share_it(source, local):
    remote = dictc.open_remote(source, cache=0)
    begun = iter(remote)
    assert next(begun) == ""
    unused = [dictc.open_remote(source)]

    def work():
        unused.clear()
        assert_alike(remote, local)
        assert list(begun) == list(local)[1:]

    with ThreadPoolExecutor(2) as pool:
        threads = [pool.submit(assert_alike, remote, local) for _ in range(2)]
        children = [in_a_child(work) for _ in range(2)]
        assert all([succeeded() for succeeded in children])
    for thread in threads:
        thread.result()
    assert unused[0].term(9000) == local.term(9000)
    work()


def test_another_file_is_noticed_by_a_child_and_a_pickle(server):
    remote = dictc.open_remote(server.url)
    pickled = pickle.dumps(remote)
    assert pickle.loads(pickled)["ab"] == remote["ab"]
    server.file = dictc.build(["ab"]).to_bytes()
    with pytest.raises(ValueError, match="has changed"):
        pickle.loads(pickled)

    def work():
        with pytest.raises(ValueError, match="replaced"):
            remote["ab"]

    assert in_a_child(work)()


def test_ctrl_c_ends_a_wait_and_the_call_can_be_repeated(server, local, request):
    # A job in the background starts with the signal ignored.
    old = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, old))
    remote = dictc.open_remote(server.url)
    server.may_answer.clear()
    threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        remote.term(9000)
    server.may_answer.set()
    assert remote.term(9000) == local.term(9000)


def test_mistakes_are_named_and_show_no_secret(server, monkeypatch):
    def fails(error, message, call, *arguments):
        with pytest.raises(error, match=message) as caught:
            call(*arguments)
        assert "hush" not in str(caught.value)

    monkeypatch.setenv("AWS_ENDPOINT_URL", server.endpoint)
    fails(ValueError, "s3://b/k: there are no credentials", dictc.open_remote, "s3://b/k")
    fails(ValueError, "dictc.open", dictc.open_remote, "w.dictc")
    fails(TypeError, "binary file", dictc.open_remote, io.StringIO())
    fails(ValueError, "not a dictc", dictc.open_remote, io.BytesIO(b"some words in a list"))
    fails(FileNotFoundError, "dictc.open_remote", dictc.open, server.url)
    server.file = dictc.build(["a"], layout="louds").to_bytes()
    fails(ValueError, "louds", dictc.open_remote, server.url)
    server.file = None
    fails(FileNotFoundError, "w.dictc: there is no such object", dictc.open_remote, server.url)

    class Failing(io.BytesIO):
        def read(self, size):
            raise LookupError("its own")

    fails(LookupError, "its own", dictc.open_remote, Failing(b"x"))


@pytest.mark.skipif("DICTC_TEST_S3_PORT" not in os.environ, reason="needs .ci/s3's server")
def test_a_bucket(local, monkeypatch):
    endpoint = f"http://127.0.0.1:{os.environ['DICTC_TEST_S3_PORT']}"
    put = ["curl", "--silent", "--show-error", "--fail", "-X", "PUT", "--data-binary", "@-"]
    put += ["--aws-sigv4", "aws:amz:us-east-1:s3"]
    put += ["-u", "tester:not-a-secret", "-H", "x-amz-content-sha256: UNSIGNED-PAYLOAD"]
    put += ["-H", "content-type: application/octet-stream", f"{endpoint}/private/w.dictc"]
    subprocess.run(put, input=local.to_bytes(), check=True)
    monkeypatch.setenv("AWS_ENDPOINT_URL", endpoint)
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "tester")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "not-a-secret")
    remote = dictc.open_remote("s3://private/w.dictc", cache=0)
    succeeded = in_a_child(lambda: assert_alike(remote, local))
    assert_alike(remote, local)
    assert succeeded()
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "wrong")
    with pytest.raises(PermissionError, match="SignatureDoesNotMatch"):
        dictc.open_remote("s3://private/w.dictc")
