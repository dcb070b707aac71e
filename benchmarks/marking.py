"""From a key to the next answer on the marking page, with 400 students: python benchmarks/marking.py"""

import statistics
import sys
import tempfile
from pathlib import Path

from timing import report

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.browser import chromium
from tests.grading.handins import grade, write
from tests.grading.marking import answered, marking

MOVE_ON = """async key => {
    const began = performance.now(), shown = $("work").textContent
    for (const each of [key, "Enter"]) document.body.dispatchEvent(
        new KeyboardEvent("keydown", {key: each, bubbles: true}))
    do await new Promise(requestAnimationFrame)
    while ($("work").textContent === shown || !$("work").textContent.includes("surplus"))
    return performance.now() - began
}"""

with tempfile.TemporaryDirectory() as name:
    words = (
        r"Grazers eat the surplus of bottle {}, so $\frac{{dP}}{{dt}} \to 0$. " + "And so on. " * 30
    )
    files = {f"s{n}.ipynb": answered(words.format(n), "Yes.") for n in range(400)}
    grade(write(Path(name, "in"), files), out := Path(name, "out"))
    with marking(out) as (_, address), chromium() as browser:
        (page := browser.new_page()).goto(address)
        page.get_by_text("Grazers eat the surplus of").wait_for()
        times = []
        for _ in range(50):
            page.wait_for_timeout(300)
            times.append(page.evaluate(MOVE_ON, "1"))
        if len(sys.argv) > 1:
            page.screenshot(path=sys.argv[1])
report("tick a line and show the next answer: median", statistics.median(times), "ms")
report("  the slowest of 50", max(times), "ms", at_most=100)
