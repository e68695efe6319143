import base64
import csv
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from antloom import InputError
from antloom.experiments.analysis.statistics import Analysis
from antloom.experiments.report.figures import mean_curve
from antloom.experiments.report.gallery import plots
from antloom.plots.rendering import styled

NASTY = r"=<script>x</script> | *a* [b](c) $\frac{$ 50% & _d_"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def written(tmp_path):
    def write(results, suffix, **options):
        results.report(path := tmp_path / f"report{suffix}", **options)
        return path.read_text(encoding="utf-8")

    return write


@pytest.fixture
def nasty(invented):
    costs = {"plain": [[100, 104], [110, 112]], NASTY: [[103, None], [111, 115]]}
    return invented(costs, names=[NASTY, "other"])


def test_the_page_stands_alone_and_keeps_names_as_text(nasty, written):
    page = Page(written(nasty, ".html"))
    assert "script" not in page.tags
    assert NASTY in page.texts
    assert all(link.startswith(("#", "data:")) for link in page.links)
    headings = ["Verdict", "Summary", "Effects", "Spread", "Convergence", "Time per step"]
    assert {*headings, "Instances", "Best routes", "Failures"} <= set(page.texts)
    pictures = [base64.b64decode(link.partition(",")[2]) for link in page.links if "," in link]
    assert len(pictures) == 5 + 2
    for picture in map(ElementTree.fromstring, pictures[:6]):
        assert "=<script>x</script>" in "".join(picture.itertext())


def test_markdown(nasty, written):
    text = written(nasty, ".md")
    escaped = r"=&lt;script&gt;x&lt;/script&gt; \| \*a\* \[b\](c) \$\\frac\{\$ 50% & \_d\_"
    assert "| plain | 2 | 2 | 4/4 | 5.00 | 6.50 | 8.00 | 1.00 |" in text
    assert f"| {escaped} | 2 | 2 | 3/4 | 7.00 | 8.00 | 9.00 | 1.00 |" in text
    assert "| other | 100 | plain | 2/2 | 110 | 111 | 112 | **11.00** | 1.00 |" in text
    assert "<script" not in text


def test_latex(nasty, written):
    text = written(nasty, ".tex")
    assert r"plain & 2 & 2 & 4/4 & 5.00 & 6.50 & 8.00 & 1.00 \\" in text
    assert r"{*}a{*} {[}b{]}(c) \$\textbackslash{}frac\{\$ 50\% \& \_d\_ & 2 & 2" in text
    assert not re.search(r"\\frac|(?<!\\)%", text)


def test_csv(nasty, written):
    rows = list(csv.DictReader(written(nasty, ".csv").splitlines()))
    columns = ("recipe", "instance", "seed", "cost", "feasible", "seconds", "error")
    assert len(rows) == 8
    assert [rows[3][key] for key in columns] == ["plain", "other", "2", "112.0", "True", "1.0", ""]
    assert [rows[5][key] for key in columns] == [
        *2 * [f"'{NASTY}"],
        "2",
        "",
        "False",
        "",
        "It broke.",
    ]


@pytest.mark.parametrize("costs", [[], [[None]], [[0]]], ids=["unstarted", "failed", "free"])
@pytest.mark.parametrize("suffix", [".html", ".md", ".tex", ".csv"])
def test_a_study_with_next_to_nothing_has_a_report(invented, written, costs, suffix):
    results = invented({"a": costs, "b": costs}, seeds=1, names=["only"], best_known=None)
    assert not re.search(
        r"\b(nan|inf|None)\b", re.sub('base64,[^"]*', "", written(results, suffix))
    )


def test_the_effect_plot_alone(invented, nasty, tmp_path):
    nasty.report(tmp_path / "effects.png")
    assert (tmp_path / "effects.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="no effect to plot"):
        invented({"a": [[100]]}).report(tmp_path / "effects.svg")


def test_convergence_is_the_mean_gap_over_time(invented):
    seconds, gaps = mean_curve(Analysis(invented({"a": [[100], [110]]}).record), "a", "seconds")
    assert seconds[[0, -1]] == pytest.approx([0.1, 1])
    assert gaps == pytest.approx([110 if moment < 0.5 else 5 for moment in seconds])


def test_misses_of_published_figures_are_marked(invented, written, tmp_path):
    # Costs are printed in tenths. The published 9 is below the best known, and counts as no gap.
    rows = [f"{name};i0;9\n{name};i1;10,2" for name in ("near", "far", "broken")]
    (path := tmp_path / "paper.csv").write_text("Recipe;Instance;Best\n" + "\n".join(rows))
    costs = {
        "near": [[100.9, 150], [102]],
        "far": [[101.1, 150], [102, 150]],
        "broken": [[None, None], [100, 100]],
    }
    text = written(invented(costs, set="s", scale=10), ".md", reference=path)
    assert "| near | s | 2 | 1 to 2 | 1.45 | 1.00 | reached |" in text
    assert "| far | s | 2 | 2 | 1.55 | 1.00 | **missed** |" in text
    assert "| broken | s | 2 | 2 | infeasible | 1.00 | **missed** |" in text
    assert "- Missed: far on s, with 1.55% against 1.00%." in text


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("name,cost\na,1", "need the columns recipe, instance and best"),
        ("recipe,instance,best\na,i0,many", "line 2: best is 'many'"),
        ("recipe,instance,best\na,i0,10,5", "line 2: the row has more cells"),
        ("recipe,instance,best\na,i0,", "line 2: give an instance and its best cost"),
        ("recipe,instance,best\na,i0,1\na,I0,2", "line 3: line 2 has a figure for the same"),
    ],
)
def test_bad_published_figures(nasty, written, tmp_path, text, complaint):
    (path := tmp_path / "paper.csv").write_text(text)
    with pytest.raises(InputError, match=complaint):
        written(nasty, ".md", reference=path)


def test_the_command_refuses_an_unknown_baseline_and_spares_its_inputs(antloom, nasty, tmp_path):
    assert "Did you mean 'plain'?" in antloom("report", "invented.db", "--baseline", "plane")[2]
    (tmp_path / "paper.csv").write_text("recipe,instance,best")
    status, _, err = antloom("report", "invented.db", "--reference=paper.csv", "--out=paper.csv")
    assert (status, "would overwrite an input" in err) == (2, True)


@pytest.fixture
def many(invented):
    name = "rebuild.phases.annealing_runs.restart = {}, with a rather long remark on it"
    return invented({name.format(k): [[100 + 3 * k], [101 + 3 * k]] for k in range(18)})


def test_every_legend_lies_within_its_figure(many):
    with styled():
        for exhibit in plots(Analysis(many.record)):
            exhibit.figure.draw_without_rendering()
            if legend := exhibit.figure.axes[0].get_legend():
                corners = legend.get_window_extent().corners()
                assert all(exhibit.figure.bbox.padded(1).contains(*c) for c in corners), (
                    exhibit.name
                )


def test_the_verdict_says_what_to_make_of_an_anova_that_disagrees(many, written):
    verdict = written(many, ".md").partition("## Summary")[0]
    assert "Too little data" in verdict
    assert re.search("ANOVA .* only as a reason to run more instances", verdict)


def test_printed_tables_keep_their_last_column(many, browser, tmp_path):
    many.report(tmp_path / "report.html")
    browser.open(tmp_path / "report.html")
    assert browser.printed().count("too little data") >= 17
    browser.call("Emulation.setEmulatedMedia", media="print")
    browser.open(tmp_path / "report.html", width=700)
    edges = "[...document.querySelectorAll('table')].map(x => x.getBoundingClientRect().right)"
    assert max(browser.value(edges)) <= 700
