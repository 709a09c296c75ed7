"""The symbols of LaTeX, amsmath and amssymb that inkd can write: their roles and Unicode."""

from string import ascii_letters, digits
from typing import Literal, NamedTuple, TypeAlias

Role: TypeAlias = Literal[
    "digit", "letter", "other", "binary", "relation", "large", "integral",
    "function", "opening", "closing", "bar", "punctuation", "accent",
]  # fmt: skip


class Sign(NamedTuple):
    role: Role
    character: str


# Each entry is a command's name, then the one character that stands for it.
_COMMANDS: dict[Role, str] = {
    "letter": """alphaα betaβ gammaγ deltaδ epsilonϵ varepsilonε zetaζ etaη thetaθ varthetaϑ iotaι
        kappaκ varkappaϰ lambdaλ muμ nuν xiξ piπ varpiϖ rhoρ varrhoϱ sigmaσ varsigmaς tauτ
        upsilonυ phiϕ varphiφ chiχ psiψ omegaω digammaϝ GammaΓ DeltaΔ ThetaΘ LambdaΛ XiΞ PiΠ SigmaΣ
        UpsilonΥ PhiΦ PsiΨ OmegaΩ hbarℏ hslashℏ ellℓ alephℵ bethℶ gimelℷ dalethℸ imathı jmathȷ wp℘
        Reℜ Imℑ ethð mho℧ FinvℲ Game⅁ Bbbk𝕜""",
    "other": """infty∞ partial∂ nabla∇ emptyset∅ varnothing∅ forall∀ exists∃ nexists∄ neg¬ lnot¬
        top⊤ bot⊥ angle∠ measuredangle∡ sphericalangle∢ triangle△ triangledown▽ square□ Box□
        blacksquare■ Diamond◇ lozenge◊ blacklozenge⧫ blacktriangle▴ blacktriangledown▾ bigstar★
        clubsuit♣ diamondsuit♢ heartsuit♡ spadesuit♠ flat♭ natural♮ sharp♯ surd√ checkmark✓
        maltese✠ circledR® circledSⓈ complement∁ yen¥ S§ P¶ dag† ddag‡ prime′ backprime‵ ldots…
        dots… dotsc… dotsb⋯ cdots⋯ vdots⋮ ddots⋱ diagup╱ diagdown╲ backslash∖ mathsterling£
        mathsection§ mathdollar$ mathunderscore_ mathellipsis… dotsi⋯ dotsm⋯ dotso… ulcorner⌜
        urcorner⌝ llcorner⌞ lrcorner⌟ %% ## && $$ __""",
    "binary": """pm± mp∓ times× div÷ cdot⋅ centerdot· ast∗ star⋆ circ∘ bullet∙ cap∩ cup∪ Cap⋒ Cup⋓
        uplus⊎ sqcap⊓ sqcup⊔ vee∨ lor∨ wedge∧ land∧ setminus∖ smallsetminus∖ wr≀ diamond⋄ amalg⨿
        bigtriangleup△ bigtriangledown▽ triangleleft◃ triangleright▹ lhd⊲ rhd⊳ unlhd⊴ unrhd⊵
        oplus⊕ ominus⊖ otimes⊗ oslash⊘ odot⊙ bigcirc◯ dagger† ddagger‡ boxplus⊞ boxminus⊟
        boxtimes⊠ boxdot⊡ ltimes⋉ rtimes⋊ leftthreetimes⋋ rightthreetimes⋌ circledast⊛ dotplus∔
        circledcirc⊚ circleddash⊝ barwedge⊼ doublebarwedge⩞ veebar⊻ curlywedge⋏ curlyvee⋎
        intercal⊺ divideontimes⋇""",
    "relation": """leq≤ le≤ geq≥ ge≥ neq≠ ne≠ leqq≦ geqq≧ leqslant⩽ geqslant⩾ ll≪ gg≫ lll⋘ ggg⋙
        lesssim≲ gtrsim≳ lessapprox⪅ gtrapprox⪆ lessgtr≶ gtrless≷ lessdot⋖ gtrdot⋗ nless≮ ngtr≯
        nleq≰ ngeq≱ lneq⪇ gneq⪈ equiv≡ sim∼ simeq≃ approx≈ approxeq≊ cong≅ ncong≇ nsim≁ asymp≍
        backsim∽ backsimeq⋍ thicksim∼ thickapprox≈ eqsim≂ doteq≐ triangleq≜ circeq≗ eqcirc≖
        bumpeq≏ Bumpeq≎ risingdotseq≓ fallingdotseq≒ propto∝ varpropto∝ in∈ notin∉ ni∋ subset⊂
        supset⊃ subseteq⊆ supseteq⊇ subsetneq⊊ supsetneq⊋ subsetneqq⫋ varsubsetneq⊊ subseteqq⫅
        nsubseteq⊈ nsupseteq⊉ Subset⋐ Supset⋑ sqsubset⊏ sqsupset⊐ sqsubseteq⊑ sqsupseteq⊒ prec≺
        succ≻ preceq⪯ succeq⪰ precsim≾ succsim≿ preccurlyeq≼ succcurlyeq≽ nprec⊀ nsucc⊁ perp⊥
        parallel∥ nparallel∦ mid∣ nmid∤ nshortmid∤ vdash⊢ dashv⊣ models⊨ vDash⊨ Vdash⊩ Vvdash⊪
        nvdash⊬ nvDash⊭ smile⌣ frown⌢ bowtie⋈ Join⨝ between≬ pitchfork⋔ therefore∴ because∵
        backepsilon϶ vartriangle△ vartriangleleft⊲ vartriangleright⊳ trianglelefteq⊴
        trianglerighteq⊵ blacktriangleleft◂ blacktriangleright▸ rightarrow→ to→ leftarrow← gets←
        leftrightarrow↔ Rightarrow⇒ Leftarrow⇐ Leftrightarrow⇔ implies⟹ impliedby⟸ iff⟺ mapsto↦
        longrightarrow⟶ longleftarrow⟵ longleftrightarrow⟷ Longrightarrow⟹ Longleftarrow⟸
        Longleftrightarrow⟺ longmapsto⟼ hookrightarrow↪ hookleftarrow↩ uparrow↑ downarrow↓
        updownarrow↕ Uparrow⇑ Downarrow⇓ Updownarrow⇕ nearrow↗ searrow↘ swarrow↙ nwarrow↖
        rightharpoonup⇀ rightharpoondown⇁ leftharpoonup↼ leftharpoondown↽ rightleftharpoons⇌
        leftrightharpoons⇋ upharpoonright↾ upharpoonleft↿ rightleftarrows⇄ leftrightarrows⇆
        rightrightarrows⇉ leftleftarrows⇇ upuparrows⇈ downdownarrows⇊ twoheadrightarrow↠
        twoheadleftarrow↞ rightarrowtail↣ leftarrowtail↢ rightsquigarrow⇝ leadsto⇝ multimap⊸
        leftrightsquigarrow↭ curvearrowright↷ curvearrowleft↶ circlearrowleft↺ circlearrowright↻
        looparrowright↬ dashrightarrow⇢ dashleftarrow⇠ nrightarrow↛ nleftarrow↚ nRightarrow⇏
        nLeftarrow⇍ nleftrightarrow↮ nLeftrightarrow⇎ Rrightarrow⇛ Lleftarrow⇚ Lsh↰ Rsh↱""",
    "large": """sum∑ prod∏ coprod∐ bigcup⋃ bigcap⋂ bigsqcup⨆ biguplus⨄ bigvee⋁ bigwedge⋀ bigoplus⨁
        bigotimes⨂ bigodot⨀""",
    "integral": "int∫ iint∬ iiint∭ iiiint⨌ oint∮",
    "opening": "{{ lbrace{ lbrack[ langle⟨ lfloor⌊ lceil⌈ lvert| lVert‖",
    "closing": "}} rbrace} rbrack] rangle⟩ rfloor⌋ rceil⌉ rvert| rVert‖",
    "bar": "|‖ vert| Vert‖",
    "punctuation": "colon: cdotp·",
    "accent": "hat^ bar¯ vec→ dot˙ ddot¨ tilde~ checkˇ breve˘ acute´ grave` mathring˚",
}
_CHARACTERS: dict[Role, str] = {
    "digit": digits,
    "letter": ascii_letters,
    "other": "!?@",
    "binary": "+-*/",
    "relation": "=<>",
    "opening": "([",
    "closing": ")]",
    "bar": "|",
    "punctuation": ",;.:",
}
_FUNCTIONS = """sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth log ln lg exp
    lim liminf limsup max min sup inf det dim ker deg arg gcd hom Pr"""
TAKE_LIMITS = {r"\lim", r"\liminf", r"\limsup", r"\max", r"\min", r"\sup", r"\inf"}

SIGNS = {c: Sign(role, c) for role, characters in _CHARACTERS.items() for c in characters}
SIGNS |= {"\\" + e[:-1]: Sign(role, e[-1]) for role, es in _COMMANDS.items() for e in es.split()}
SIGNS |= {"\\" + name: Sign("function", name) for name in _FUNCTIONS.split()}
SIGNS |= {"-": Sign("binary", "−"), "*": Sign("binary", "∗"), r"\bmod": Sign("binary", "mod")}

CLOSING = {"(": ")", "[": "]", r"\{": r"\}", "|": "|", r"\|": r"\|", r"\langle": r"\rangle"}
CLOSING |= {r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}


def role_of(text: str) -> Role:
    """Whatever the table lacks, such as a taught symbol, counts as a letter."""
    return SIGNS[text].role if text in SIGNS else "letter"
