import pytest

from app.webhooks.receivers import allowed_url, origin_of, read_prefix

PREFIXES = [read_prefix("HTTPS://Shop.example:443/hooks/"), read_prefix("http://[::1]:9000")]


@pytest.mark.parametrize(
    ("url", "called"),
    [
        ("https://shop.example/hooks", "https://shop.example/hooks"),
        (" HTTPS://SHOP.example:443/hooks/a?b=/../c#d", "https://shop.example/hooks/a?b=/../c"),
        ("https://shop.example/hooks?token=1", "https://shop.example/hooks?token=1"),
        ("https://shop.example/hooks/a/../Zoë", "https://shop.example/hooks/Zo%C3%AB"),
        ("https://shop.example/hooks/v1..2/.a", "https://shop.example/hooks/v1..2/.a"),
        ("http://[::1]:9000", "http://[::1]:9000/"),
    ],
)
def test_a_url_within_a_prefix_is_allowed(url, called):
    assert allowed_url(url, PREFIXES) == called
    assert origin_of(called) in ("https://shop.example/", "http://[::1]:9000/")


@pytest.mark.parametrize(
    "url",
    [
        "http://shop.example/hooks",
        "https://shop.example:444/hooks",
        "https://shop.example:0/hooks",
        "https://shop.example.other.example/hooks",
        "https://shop.example@other.example/hooks",
        "https://user:word@shop.example/hooks",
        "https://shop.example/hooks-admin",
        "https://shop.example/Hooks",
        "https://shop.example/hooks%2Fa",
        "https://shop.example/?/hooks",
        "https://shop.example/hooks/../admin",
        "https://shop.example/hooks/%2e%2E/admin",
        "https://shop.example/hooks/%252e%252e/admin",
        "https://shop.example/hooks/..%2fadmin",
        "https://shop.example/hooks/..\\admin",
        "https://shop.example/hooks/..;/admin",
        "https://shop.example/hooks/a\r\nHost: other.example",
        "http://[::1]:90001/",
        "http://[::1]:900/",
        "http://[::1",
        "https://xn--/hooks",
        "shop.example/hooks",
        "file:///hooks",
    ],
)
def test_any_other_is_refused(url):
    with pytest.raises(ValueError, match=r"expected a URL|may not|none of"):
        allowed_url(url, PREFIXES)


def test_a_short_host_has_its_origin():
    assert origin_of("http://a/b/c") == "http://a/"
