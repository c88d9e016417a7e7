"""Every analysis in the page, held against the command."""

import pytest

from tests.chromium.command import cells, commands_workbook, differences, example_arguments
from xlwings_addin.analyses import ANALYSES
from xlwings_addin.layout.elements import Chart

# The languages take turns, and the first analysis runs in both.
EXAMPLES = [*zip(ANALYSES, ["en", "de"] * len(ANALYSES), strict=False), ("forecast", "de")]


@pytest.mark.parametrize(("key", "language"), EXAMPLES)
def test_an_example_gives_the_commands_workbook_and_shows_its_page(user, tmp_path, key, language):
    user.speak(language)
    user.choose(key)
    user.button("example").click()
    user.run()
    assert user.answer
    paragraphs = user.page.locator("#sheet :is(h2, p):not(.hint)").all_text_contents()
    user.screenshot(f"{key}-{language}")
    saved = user.save(tmp_path)
    assert differences(saved, commands_workbook(tmp_path, *example_arguments(key, language))) == []

    analysis = ANALYSES[key]
    page = next(page for page in analysis.template.pages if page.sheet == analysis.sheet)
    on_sheet = [value for at, value in cells(saved).items() if at[0] == page.sheet]
    # Where the sheet names a cell, the page quotes a field.
    plain = {" ".join(text.split()) for text in paragraphs if "“" not in text}
    assert plain and plain <= {" ".join(str(value).split()) for value in on_sheet}
    for chart in [part for part in page.parts if isinstance(part, Chart)][:1]:
        assert user.page.locator(f"[data-part={chart.name}] [data-series] path").count() > 1
    for tab in user.page.locator("#pages button").all():
        tab.click()
        user.wait()
        assert tab.get_attribute("aria-current") == "page" and user.text("#sheet"), user.refusal
