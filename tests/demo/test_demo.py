def test_the_demo_shows_a_heading_corrected_prose_and_a_formula(inkd, tmp_path, compile_latex):
    done = inkd("demo", "--fast", "--sync", tmp_path)
    assert done.status == 0, done.err
    assert r"\section*{Right triangles}" in done.out
    assert "The longest side is easy to find" in done.out
    assert r"c=\sqrt{a^2+b^2}" in done.out.replace(" ", "")
    assert str(tmp_path / "demo/page-0001.svg") in done.out
    assert compile_latex(tmp_path / "demo/page-0001.tex").stat().st_size
