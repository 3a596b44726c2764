import pytest

from berthwise.api.board import address, token_for
from berthwise.board.opening import Given, open_board
from terminal.errors import InputError
from tests.berthwise.board.planner import NOW, client_of

TOKEN = "a-token-for-these-tests"


@pytest.fixture(scope="module")
def board():
    with open_board(Given(now=NOW, policy="fcfs")) as opened:
        yield opened


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:8765", 200),
        ("Host", "[::1]:8765", 200),
        ("Host", "other.example", 403),
        ("Host", "127.0.0.1.other.example", 403),
        ("Host", "localhost:1@other.example", 403),
        ("Origin", "http://127.0.0.1:8765", 200),
        ("Origin", "http://127.0.0.1:9999", 403),
        ("Origin", "http://other.example", 403),
        ("Origin", "null", 403),
        ("Sec-Fetch-Site", "cross-site", 403),
    ],
)
def test_only_its_own_host_and_origin_pass(board, header, value, status):
    answer = client_of(board).get("/api/version", headers={header: value})
    assert answer.status_code == status
    assert "default-src 'self'" in answer.headers["Content-Security-Policy"]
    assert answer.headers["X-Content-Type-Options"] == "nosniff"


def test_a_token_is_taken_as_a_bearer_or_through_a_cookie(board):
    client = client_of(board, TOKEN, follow_redirects=False)
    for path in ("/", "/?token=wrong", "/?token=é", "/api/board", "/events", f"/api/board?token={TOKEN}"):
        assert client.get(path).status_code == 401
    assert client.get("/api/version", headers={"Authorization": f"Bearer {TOKEN}x"}).status_code == 401
    bearer = {"Authorization": f"Bearer {TOKEN}", "Host": "planning.example"}
    assert client.get("/api/version", headers=bearer).status_code == 200
    opened = client.get(f"/?token={TOKEN}")
    assert opened.headers["Location"] == "/"
    assert "HttpOnly" in opened.headers["Set-Cookie"]
    assert client.get("/api/version").status_code == 200
    assert client.post("/api/edit", headers={"Origin": "http://other.example"}).status_code == 403


def test_any_address_but_loopback_gets_a_token(monkeypatch):
    monkeypatch.delenv("BERTHWISE_TOKEN", raising=False)
    assert [token_for(host) for host in ("127.0.0.1", "::1", "localhost")] == [None] * 3
    assert len({token_for(host) for host in ("0.0.0.0", "::", "", "planning.example")} - {None}) == 4
    monkeypatch.setenv("BERTHWISE_TOKEN", TOKEN)
    assert address("::1", 80, token_for("::1")) == f"http://[::1]:80/?token={TOKEN}"
    monkeypatch.setenv("BERTHWISE_TOKEN", "short")
    with pytest.raises(InputError, match="16"):
        token_for("0.0.0.0")


@pytest.mark.parametrize("chunked", [False, True])
def test_a_large_body_is_refused_whether_or_not_it_declares_its_length(board, chunked):
    chunks = [b" " * 100_000] * 11
    answer = client_of(board).post("/api/edit", content=iter(chunks) if chunked else b"".join(chunks))
    assert ("content-length" in answer.request.headers) != chunked
    assert answer.status_code == 413


@pytest.mark.parametrize("path", ["/api/edit", "/api/judge", "/api/upload", "/api/upload?version=1e3"])
@pytest.mark.parametrize(
    "body",
    [b"", b"\xff", b"[" * 9000, b"null", b'{"kind": []}', b'{"call": "\\ud800"}', b'{"from_m": NaN}'],
    ids=len,
)
def test_a_malformed_body_is_explained(board, path, body):
    answer = client_of(board).post(path, content=body)
    assert answer.status_code == 400
    assert answer.json()["error"]
