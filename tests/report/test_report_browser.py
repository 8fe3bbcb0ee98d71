from report_cases import AWKWARD, parts, readings

import pinlife

A4_WIDTH, A4_HEIGHT = (round(96 * mm / 25.4) for mm in (178, 263))  # inside the margins

FAULTS = f"""(() => {{
  const all = selector => [...document.querySelectorAll(selector)];
  const box = node => node.getBoundingClientRect();
  const blank = image => {{
    if (!image.naturalWidth) return true;
    const pen = new OffscreenCanvas(200, 200).getContext("2d");
    pen.drawImage(image, 0, 0, 200, 200);
    return new Set(new Uint32Array(pen.getImageData(0, 0, 200, 200).data.buffer)).size < 10;
  }};
  return {{
    wide: all("body *").filter(node => box(node).right > {A4_WIDTH} + 1).length,
    clipped: all("td, th, p, li, dd, pre").filter(n => n.scrollWidth > n.clientWidth + 1).length,
    tall: all("figure").filter(node => box(node).height > {A4_HEIGHT}).length,
    blank: all("img").filter(blank).length,
  }};
}})()"""


def test_a_report_fits_a4_shows_its_plots_and_asks_for_nothing(browser, folder):
    name = AWKWARD + "W" * 120
    readings("simulated_groups.csv", name, groups=1)
    parts("parts.csv", name)
    (folder / "s.toml").write_text(
        f'format = "pinlife.study/1"\ntitle = "{"W" * 120}"\n'
        '[[analysis]]\nkind = "assess"\ndata = "simulated_groups.csv"\nlimit = 30\n'
        '[[analysis]]\nkind = "rate"\ndata = "parts.csv"\n'
    )
    pinlife.run("s.toml").to_html(page := folder / "a.html")
    requests = browser.open(page, A4_WIDTH)
    assert [url for url in requests if not url.startswith("data:")] == [page.as_uri()]
    assert browser.evaluate("document.images.length") >= 4
    assert browser.evaluate(FAULTS) == {"wide": 0, "clipped": 0, "tall": 0, "blank": 0}


def test_the_check_sees_each_fault(browser, tmp_path):
    (page := tmp_path / "a.html").write_text(
        f'<table><td>{"W" * 200}</table><p>{"W" * 200}</p><figure style="height:2000px"></figure>'
        '<img src="beside.png">'
    )
    assert (tmp_path / "beside.png").as_uri() in browser.open(page, A4_WIDTH)
    assert all(browser.evaluate(FAULTS).values())
