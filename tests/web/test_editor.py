"""Getting a problem in, and its faults back out."""

import json

from tests.web.problems import along_a_road
from tests.web.visitor import expect

SELECTED = "area => area.value.slice(area.selectionStart, area.selectionEnd)"


def test_faults_are_shown_at_their_lines(visitor):
    problem = along_a_road()
    problem["orders"][0]["amount"] = -5
    problem["orders"][1]["delivery"]["servise"] = 1
    text = json.dumps(problem, indent=2)
    amount, misspelt = (text[: text.index(word)].count("\n") + 1 for word in ("-5", "servise"))

    visitor.write(text)
    visitor.button("Solve").click()

    faults = visitor["#faults button"]
    expect(faults).to_contain_text([f"Line {amount} · /orders/0/amount", f"Line {misspelt} "])
    assert visitor["#problem"].evaluate(SELECTED) == '"amount": -5'
    faults.filter(has_text="Did you mean 'service'?").click()
    assert visitor["#problem"].evaluate(SELECTED) == '"servise": 1'

    visitor["#problem"].fill('{\n  "orders": []\n  "vehicles": []\n}')
    visitor.button("Solve").click()
    expect(faults).to_contain_text(["Line 3This is not valid JSON"])

    visitor.solve(along_a_road())
    expect(faults).to_have_count(0)


def test_a_dropped_file_is_solved(visitor):
    files = visitor.page.evaluate_handle(
        """text => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], "day.json"));
          return transfer;
        }""",
        json.dumps(along_a_road()),
    )
    visitor["#start"].dispatch_event("drop", {"dataTransfer": files})

    expect(visitor["#figures"]).to_contain_text("2 of 2")


def test_a_file_is_read_in_its_encoding_or_refused(visitor):
    problem = along_a_road()
    problem["vehicles"][0]["id"] = "Müller"
    text = json.dumps(problem, ensure_ascii=False)

    for encoding in ("utf-8-sig", "utf-16", "utf-32"):
        visitor.solve(text.encode(encoding))
        expect(visitor[".vehicle b"]).to_have_text("Müller")

    visitor.submit(text.encode("cp1252"))
    expect(visitor["#faults"]).to_contain_text("Save the text as UTF-8")


def test_opening_a_job_keeps_what_was_typed(visitor, server):
    job_id = server.submit(along_a_road())
    visitor.write('{"half": "written')

    visitor.page.goto(f"{server.url}/#job={job_id}")
    visitor.await_end()

    expect(visitor["#problem"]).to_have_value('{"half": "written')


def test_the_editor_can_be_enlarged(visitor):
    visitor.write("")
    before = visitor["#problem"].bounding_box()
    visitor.button("Enlarge").click()

    assert visitor["#problem"].bounding_box()["width"] > 1.5 * before["width"]
