"""Markdown, formulas and pasted pictures as HTML that needs no script and fetches nothing."""

import functools
import html
import re
from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import Element

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

_WORD = re.compile(r"[^\W\d_]+")
_LONGEST_FORMULA = 2000
# A macro can expand without end, and the others would hide what was typed.
_NOT_SET = re.compile(r"\\(\w*def|let|\w*command|\w*environment|Declare\w*|href|style|class)\b")
# Whatever else a formula asks for, such as a link, a colour or a size, is left out.
_LAYOUT = {
    "accent", "accentunder", "columnalign", "display", "displaystyle", "fence", "form", "largeop",
    "linethickness", "mathvariant", "movablelimits", "notation", "separator", "stretchy",
}  # fmt: skip
_LENGTHS = {"width", "lspace", "rspace", "minsize", "maxsize"}


def prose(markdown: str, picture: Callable[[str], str] = lambda address: "") -> Markup:
    """Set text as a notebook does, except that HTML in it stays text.

    `picture` gives the data URI for a picture's address, or "" if there is none.
    """
    parser, env = _parser(), {"picture": picture}
    tokens = parser.parse(markdown, env)
    if _drops_words(markdown, tokens):
        return Markup('<p class="words">{}</p>').format(markdown)
    return Markup(parser.renderer.render(tokens, parser.options, env))


def _drops_words(markdown: str, tokens: Sequence[Token]) -> bool:
    """Markdown leaves some things out, such as a table's cells beyond its headings."""
    kept = " ".join(f"{token.content} {token.info[:12]}" for token in tokens)
    return not set(_WORD.findall(markdown)) <= set(_WORD.findall(kept))


@functools.lru_cache(maxsize=1024)
def phrase(markdown: str) -> Markup:
    """One line, such as a rubric's, without a paragraph round it."""
    return Markup(_parser().renderInline(markdown, {"picture": lambda address: ""}))


@functools.cache
def _parser() -> MarkdownIt:
    # A reference, as in `[1]: Franks`, would vanish from the page.
    parser = MarkdownIt("js-default").disable("reference")
    parser.use(dollarmath_plugin, allow_labels=False, double_inline=True).use(amsmath_plugin)
    for kind in ("math_inline", "math_inline_double", "math_block", "amsmath"):
        parser.add_render_rule(kind, _formula)
    parser.add_render_rule("image", _picture)
    parser.add_render_rule("link_open", _link_open)
    parser.add_render_rule("link_close", _link_close)
    return parser


def _formula(_: Any, tokens: Sequence[Token], index: int, *rest: Any) -> str:
    return _mathml(tokens[index].content.strip(), tokens[index].type != "math_inline")


@functools.lru_cache(maxsize=4096)
def _mathml(latex: str, is_block: bool) -> str:
    from latex2mathml.converter import convert_to_element

    as_typed = f"<code>${html.escape(latex)}$</code>"
    if len(latex) > _LONGEST_FORMULA or _NOT_SET.search(latex):
        return as_typed
    # The library numbers these, and knows `aligned` only by this other name.
    latex = re.sub(r"(\\(?:begin|end))\{(?:align|aligned|eqnarray\*?)\}", r"\1{align*}", latex)
    latex = re.sub(r"\\(?:begin|end)\{equation\*?\}", "", latex)
    latex = re.sub(r"(?<!\\)%", r"\\%", latex)  # whoever types 5% means no comment
    try:
        return _written(convert_to_element(latex, display="block" if is_block else "inline"))
    except Exception:  # the library's errors have no common class
        return as_typed


def _written(element: Element) -> str:
    """The library's own writer escapes nothing, so `\\text{<script>}` would come out live."""
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if name in _LAYOUT or name in _LENGTHS and re.fullmatch(r"[0-3](\.\d+)?(em)?", value)
    )
    text = re.sub(r"&#x\w+;", lambda entity: html.unescape(entity[0]), element.text or "")
    inside = html.escape(text) + "".join(map(_written, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"


def _picture(_: Any, tokens: Sequence[Token], index: int, options: Any, env: Any) -> str:
    address, caption = str(tokens[index].attrs["src"]), html.escape(tokens[index].content)
    if data := env["picture"](address):
        return f'<img src="{html.escape(data)}" alt="{caption}">'
    where = "see the notebook" if address.startswith("picture") else html.escape(address[:200])
    return (
        f'<span class="missing">[A picture that cannot be shown here: {caption} ({where})]</span>'
    )


def _link_open(_: Any, tokens: Sequence[Token], index: int, options: Any, env: Any) -> str:
    env["address"] = "" if tokens[index].info == "auto" else str(tokens[index].attrs["href"])
    return "<u>"


def _link_close(_: Any, tokens: Sequence[Token], index: int, options: Any, env: Any) -> str:
    """A link shows where it leads, and leads nowhere."""
    return "</u>" + f" ({html.escape(env['address'])})" * bool(env["address"])
