from python_calamine import CalamineWorkbook

_WATCH = """() => {
    window.told = [];
    const note = () => told.push([byId("status").textContent, byId("progress").position]);
    new MutationObserver(note).observe(byId("status"), { childList: true });
}"""


def test_a_long_run_counts_its_steps_and_fills_the_bar(user, tmp_path):
    user.choose("backtest")
    user.button("example").click()
    user.page.evaluate(_WATCH)
    user.button("run").click()
    user.page.wait_for_selector("#progress[value]")
    user.screenshot("counting")
    user.wait()
    told = dict(user.page.evaluate("() => told"))
    assert told["Refitting at data cut 1 of 4 …"] == 1 / 8
    assert told["Refitting at data cut 4 of 4 …"] == 7 / 8
    assert told["Reading and computing …"] == -1  # a bar without a value
    # Here the long tables are written without a thread.
    assert CalamineWorkbook.from_path(user.save(tmp_path)).get_sheet_by_name("T1").height > 500
