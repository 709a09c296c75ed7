"""Symbols that LaTeX has for text alone. A writer may teach them all the same."""

_LETTERS = "AA AE IJ L O OE SS aa ae i ij j l o oe ss copyright pounds LaTeX TeX"
_AFTER_TEXT = """acutedbl asciiacute asciibreve asciicaron asciicircum asciidieresis asciigrave
    asciimacron asciitilde asteriskcentered backslash baht bar bardbl bigcircle blank born braceleft
    braceright brokenbar bullet celsius cent centoldstyle circledP colonmonetary copyleft copyright
    currency dagger daggerdbl dblhyphen dblhyphenchar degree died discount div divorced dollar
    dollaroldstyle dong downarrow ellipsis emdash endash estimated euro exclamdown florin
    fractionsolidus gravedbl greater guarani interrobang interrobangdown langle lbrackdbl leaf
    leftarrow less lira lnot lquill married mho minus mu musicalnote naira numero ohm onehalf
    onequarter onesuperior openbullet ordfeminine ordmasculine paragraph periodcentered
    pertenthousand perthousand peso pilcrow pm questiondown quotedblleft quotedblright quoteleft
    quoteright quotesingle quotestraightbase quotestraightdblbase rangle rbrackdbl recipe
    referencemark registered rightarrow rquill section servicemark sterling surd threequarters
    threequartersemdash threesuperior tildelow times trademark twelveudash twosuperior underscore
    uparrow visiblespace won yen"""
_ONLY_IN_T1 = """DH DJ NG TH dh dj ng th guillemotleft guillemotright guilsinglleft guilsinglright
    quotedblbase quotesinglbase textquotedbl"""

TEXT_SYMBOLS = {
    **{rf"\{name}": rf"\text{{\{name}}}" for name in _LETTERS.split()},
    **{rf"\text{name}": rf"\text{{\text{name}}}" for name in _AFTER_TEXT.split()},
    **{rf"\{name}": rf"\text{{\UseTextSymbol{{T1}}{{\{name}}}}}" for name in _ONLY_IN_T1.split()},
}
"""Each command, and how it is written inside a formula."""
