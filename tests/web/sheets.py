"""What a dispatcher does with a spreadsheet."""

from tests.web.visitor import expect

MARKUP = '<img src=x onerror="alert(1)"> & </style></title>'


def give(visitor, content, name="Monday.csv", picker="#orders-file"):
    content = content if isinstance(content, bytes) else content.encode()
    visitor[picker].set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def field(visitor, label):
    return visitor.page.get_by_label(label, exact=True)


def enter(visitor, values):
    for label, value in values.items():
        field(visitor, label).last.fill(value)
    visitor.page.keyboard.press("Tab")


def await_state(visitor, words):
    expect(visitor["#sheet-state"]).to_contain_text(words)


def plan(visitor, button="Plan the day", verdict="Finished"):
    """Gives the problem that the page submits."""
    with visitor.page.expect_response("**/events") as events:
        visitor.button(button).click()
    visitor.await_end(verdict)
    return visitor.page.request.get(events.value.url.replace("/events", "/problem")).json()
