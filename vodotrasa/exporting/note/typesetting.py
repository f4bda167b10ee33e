"""Sets the note's blocks as Word paragraphs and tables, in the form of DSTU 3008."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from dxf_export.options import SheetSettings
from dxf_export.tables.table import Chart, Table, in_blocks, with_columns
from styles.wording import Wording
from vodotrasa.exporting.note import word_tables, word_xml
from vodotrasa.exporting.note.blocks import (
    APPENDIX,
    FRONT,
    MOST_ROWS,
    Contents,
    Extent,
    Formula,
    Heading,
    Scheme,
)
from vodotrasa.exporting.note.charts import CHART_MM
from vodotrasa.exporting.note.equations import Math, equation
from vodotrasa.exporting.note.front import subject_of
from vodotrasa.exporting.note.lettering import LINE_EM, line_count
from vodotrasa.exporting.note.numbering import Numbered
from vodotrasa.exporting.note.pages import (
    LOOKS,
    PT_A_MM,
    TWIPS_A_PT,
    Line,
    Page,
    Piece,
    page_numbers,
)
from vodotrasa.exporting.note.scheme_picture import scheme_size_mm
from vodotrasa.exporting.note.symbols import Symbol
from vodotrasa.exporting.note.typography import tied
from vodotrasa.exporting.note.word_xml import KEEP_WITH_NEXT, LINE_BREAK, SUBSCRIPT, TAB, field, run

_WIDEST_BLOCK = 400  # of a table that fits no page whole, in the millimetres of a sheet
_FIGURE_SHARES = 1, 0.9, 0.8, 0.7  # of its full height
_BOLD_WIDTH = 1.07
_FORMULA_NUMBER_PT = 45
# An equation gets more room than it needs, so that Word and LibreOffice give it the same.
_TIER_PT, _AROUND_EQUATION_PT = 19, 9
_TO_THE_RIGHT = '<w:jc w:val="right"/>'
_BLANK = "_" * 16
_SIGNATURES_MM = 70  # from the left margin


def typeset(note: Sequence[Numbered], sheets: SheetSettings) -> list[Piece]:
    """The contents and the abstract are set twice: for their room, then with the page numbers."""
    setter = _Setter(note, sheets)
    title = list(setter.title_page())
    by_block = [list(setter.pieces(place)) for place in range(len(note))]
    _turn_leads_with_their_tables(note, by_block)
    _lower_figures_to_fit(by_block, sheets.note_frames)
    numbers = page_numbers([*title, *chain(*by_block)], sheets.note_frames)
    done = len(title)
    for place, pieces in enumerate(by_block):
        setter.pages[place] = numbers[done]
        done += len(pieces)
    setter.page_count = numbers[-1]
    for place, one in enumerate(note):
        if isinstance(one.block, Contents | Extent):
            by_block[place] = list(setter.pieces(place))
    return [*title, *chain(*by_block)]


def _turn_leads_with_their_tables(note: Sequence[Numbered], by_block: list[list[Piece]]) -> None:
    """A sideways table takes its sentence along if that would begin an upright page."""
    for place in range(1, len(note)):
        if not by_block[place][0].is_sideways:
            continue
        first = place - 1
        while isinstance(note[first - 1].block, Heading):
            first -= 1
        if first < place - 1 or by_block[first - 1][-1].is_sideways:
            for lead in range(first, place):
                by_block[lead] = [replace(piece, is_sideways=True) for piece in by_block[lead]]


def _lower_figures_to_fit(by_block: list[list[Piece]], is_framed: bool) -> None:
    """A figure is drawn lower if that saves its chapter a page, or brings it a page forward."""
    starts = [place for place, pieces in enumerate(by_block) if pieces[0].starts_page]
    for start, end in pairwise([*starts, len(by_block)]):
        for place in range(start, end):
            figure, *caption = by_block[place]
            if figure.picture is None:
                continue
            before = list(chain(*by_block[start:place]))
            after = list(chain(*by_block[place + 1 : end]))
            trials = []
            for trial in _lowered(figure):
                pages = page_numbers([*before, trial, *caption, *after], is_framed)
                trials.append(((pages[-1], pages[len(before)]), trial))
            _, best = min(trials, key=lambda one: one[0])
            by_block[place] = [best, *caption]


def _lowered(figure: Piece) -> list[Piece]:
    """From its full height down. A crowded scheme can spare little."""
    is_crowded = isinstance(figure.picture, Scheme) and figure.picture.is_crowded
    shares = _FIGURE_SHARES[:2] if is_crowded else _FIGURE_SHARES
    (line,) = figure.lines
    heights_pt = (share * line.height_pt for share in shares)
    return [replace(figure, lines=[line._replace(height_pt=one)]) for one in heights_pt]


class _Setter:
    def __init__(self, note: Sequence[Numbered], sheets: SheetSettings) -> None:
        self._note, self._sheets, self._say = note, sheets, Wording(sheets.language)
        self._page = Page(sheets.note_frames)
        self.pages = [0] * len(note)  # by block
        self.page_count = 0

    def title_page(self) -> Iterator[Piece]:
        sheets, say = self._sheets, self._say

        def line(text: str, style: str = "Subtitle", space_mm: float = 0, form: str = "") -> Piece:
            space = f'<w:spacing w:before="{_twips(space_mm)}"/>'
            return Piece(word_xml.paragraph(style, run(text), space + form), [Line(0)])

        yield line(sheets.organisation or _BLANK * 3)
        if not sheets.organisation:
            yield line(say("note.organisation"), "Table 10")
        yield line(say("note.title"), "Title", space_mm=55)
        yield line(say("note.on_subject"))
        yield line(say("note.quoted", text=subject_of(sheets)))
        yield line(sheets.site)
        yield line(sheets.code)
        indent = f'<w:ind w:left="{_twips(_SIGNATURES_MM)}"/>'
        roles = ["author", "checker", *(["norm_checker"] if sheets.norm_checker else [])]
        for role in roles:
            text = f"{say(f'note.role_{role}')}  __________  {getattr(sheets, role) or _BLANK}"
            yield line(text, "Normal", space_mm=35 if role == "author" else 7, form=indent)
        yield line(sheets.date or "20___", space_mm=45)

    def pieces(self, place: int) -> Iterator[Piece]:
        block, number, is_repeat = self._note[place]
        if isinstance(block, Heading):
            yield self._heading(block, number, place)
        elif isinstance(block, Formula):
            yield from self._formula(block, number, is_repeat)
        elif isinstance(block, Table):
            following = [one.block for one in self._note[place + 1 : place + 2]]
            ends_chapter = any(isinstance(one, Heading) and one.level == 1 for one in following)
            yield from self._table(block, number, ends_chapter)
        elif isinstance(block, Chart | Scheme):
            yield from self._figure(block, number)
        elif isinstance(block, Contents):
            yield from self._contents()
        elif isinstance(block, Extent):
            yield self._extent(block)
        elif isinstance(block, str):
            yield self._text(block)

    def _text(
        self,
        text: str,
        style: str = "Body Text",
        *,
        content: str = "",
        form: str = "",
        keeps_with_next: bool = False,
        page: Page | None = None,
    ) -> Piece:
        """`content` is the text as XML, where it is more than one plain run."""
        look, text = LOOKS[style], tied(text)
        em_pt = look.size_pt * (_BOLD_WIDTH if look.is_bold else 1)
        page = page or self._page
        room_pt = page.text_width_pt - look.left_mm * PT_A_MM
        count = sum(
            line_count(part, room_pt / em_pt, look.first_line_mm * PT_A_MM / em_pt)
            for part in (text.upper() if look.is_capitals else text).split("\n")
        )
        single_pt = look.size_pt * LINE_EM
        line = Line(single_pt * look.spacing, leading_pt=single_pt * (look.spacing - 1))
        # No line is left alone at the foot or the head of a page.
        lines = [line._replace(keeps_with_next=place in (0, count - 2)) for place in range(count)]
        lines[0] = lines[0]._replace(before_pt=look.before_pt)
        is_kept = keeps_with_next or look.keeps_with_next
        lines[-1] = lines[-1]._replace(keeps_with_next=is_kept, after_pt=look.after_pt)
        form = KEEP_WITH_NEXT + form if keeps_with_next else form
        return Piece(word_xml.paragraph(style, content or run(text), form), lines, page.is_sideways)

    def _heading(self, heading: Heading, number: str, place: int) -> Piece:
        text = f"{number} {heading.text}".lstrip()
        content = run(text)
        if heading.kind == APPENDIX:
            label = self._say("note.appendix", letter=number)
            text = f"{label}\n{heading.text}"
            content = run(label) + LINE_BREAK + run(heading.text, '<w:caps w:val="0"/>')
        style = "Front Heading" if heading.kind == FRONT else f"Heading {heading.level}"
        piece = self._text(text, style, content=word_xml.bookmarked(content, place, f"_Toc{place}"))
        return replace(piece, starts_page=heading.level == 1)

    def _contents(self) -> Iterator[Piece]:
        edge = round(self._page.text_width_pt * TWIPS_A_PT)
        dots = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{edge}"/></w:tabs>'
        for place, (heading, number, _) in enumerate(self._note):
            if not isinstance(heading, Heading) or heading.kind == FRONT:
                continue
            if heading.kind == APPENDIX:
                number = self._say("note.appendix", letter=number) + "."
            text = f"{number} {heading.text}".lstrip()
            entry = run(text) + TAB + field(f"PAGEREF _Toc{place} \\h", self.pages[place])
            link = f'<w:hyperlink w:anchor="_Toc{place}">{entry}</w:hyperlink>'
            yield self._text(text, f"Contents {heading.level}", content=link, form=dots)

    def _extent(self, extent: Extent) -> Piece:
        blocks = [one.block for one in self._note]
        text = self._say(
            "note.extent",
            pages="{}",
            figures=sum(isinstance(one, Chart | Scheme) for one in blocks),
            tables=sum(isinstance(one, Table) for one in blocks),
            appendices=sum(isinstance(one, Heading) and one.kind == APPENDIX for one in blocks),
            sources=extent.sources,
        )
        before, after = text.split("{}")
        pages = field("NUMPAGES", self.page_count)
        return self._text(text, content=run(before) + pages + run(after))

    def _formula(self, formula: Formula, number: str, is_repeat: bool) -> Iterator[Piece]:
        """The formula with its number, its legend, and then the numbers put in, on one page."""
        say = self._say
        lead = (
            say("note.by_formula", lead=formula.lead, number=number) if is_repeat else formula.lead
        )
        yield self._text(f"{lead}:", keeps_with_next=True)
        if is_repeat:
            yield _worked_equation(formula, say)
        else:
            general = equation(formula.symbols, "," if formula.legend else ";", say)
            under = [*self._legend(formula.legend), _worked_equation(formula, say)]
            yield self._numbered_equation(general, number, under)
        if formula.outcome:
            yield self._text(formula.outcome)

    def _numbered_equation(self, math: Math, number: str, under: Sequence[Piece]) -> Piece:
        """In a table with no rules: between tabs, Word would shrink its fractions.

        What stands under it is the second row, for LibreOffice parts a table from any paragraph.
        """
        side_pt, height_pt = _FORMULA_NUMBER_PT, _equation_pt(math)
        widths_pt = side_pt, self._page.text_width_pt - 2 * side_pt, side_pt
        contents = (
            word_xml.paragraph("Formula", form=KEEP_WITH_NEXT),
            word_xml.paragraph("Formula", math.xml, KEEP_WITH_NEXT),
            word_xml.paragraph("Formula", run(f"({number})"), KEEP_WITH_NEXT + _TO_THE_RIGHT),
        )
        cells = "".join(map(word_tables.cell_xml, contents, widths_pt))
        whole = word_tables.spanning_cell_xml("".join(piece.xml for piece in under), widths_pt)
        rows = word_tables.row_xml(cells, height_pt) + word_tables.row_xml(whole)
        height_pt += sum(line.height_pt + line.after_pt for piece in under for line in piece.lines)
        return Piece(word_tables.table_xml(rows, widths_pt, is_ruled=False), [Line(height_pt)])

    def _legend(self, symbols: Sequence[Symbol]) -> Iterator[Piece]:
        for place, symbol in enumerate(symbols):
            letter, _, index = symbol.written.removesuffix("]").partition("_[")
            meaning = f" — {symbol.meaning}{'.' if symbol is symbols[-1] else ';'}"
            content = run("" if place else self._say("note.where")) + TAB + run(letter, "<w:i/>")
            content += run(index, SUBSCRIPT) + run(tied(meaning))
            # The spaces stand for the hanging word, and half the index for its smaller letters.
            text = f"{' ' * 11}{letter}{index[::2]}{meaning}"
            yield self._text(text, "Legend", content=content)

    def _figure(self, picture: Chart | Scheme, number: str) -> Iterator[Piece]:
        _, height_mm = CHART_MM if isinstance(picture, Chart) else scheme_size_mm(picture)
        line = Line(height_mm * PT_A_MM, keeps_with_next=True, before_pt=LOOKS["Figure"].before_pt)
        yield Piece("", [line], picture=picture)
        caption = self._say("note.figure", number=number, title=picture.title)
        yield self._text(caption, "Figure Caption")

    def _table(self, whole: Table, number: str, ends_chapter: bool) -> Iterator[Piece]:
        say, is_sideways = self._say, False
        for part, (table, rows, fit) in enumerate(self._fitted(whole)):
            is_sideways = fit.page.is_sideways
            caption = say("note.table", number=number, title=table.title)
            text = say("note.table_continued", number=number) if part else caption
            yield self._text(text, "Caption", keeps_with_next=True, page=fit.page)
            yield word_tables.table_piece(table, rows, fit)
        if not (is_sideways or ends_chapter):  # where it might spill onto a page of its own
            yield self._text("", "Gap")
        if (hidden := len(whole.rows) - MOST_ROWS) > 0:
            yield replace(self._text(say("note.more_rows", count=hidden)), is_sideways=is_sideways)

    def _fitted(self, whole: Table) -> Iterator[tuple[Table, word_tables.Rows, word_tables.Fit]]:
        """Whole if a page can hold it, or else in blocks of columns."""
        is_framed, whole = self._page.is_framed, _without_blank_columns(whole)
        rows = word_tables.rows_of(whole, self._say, MOST_ROWS)
        fit = word_tables.fit_of(whole, rows, is_framed)
        if fit and fit.page.is_sideways:  # a hyphen is narrower than a minus, and may spare that
            narrower = whole.texts(self._say, MOST_ROWS)
            other = word_tables.fit_of(whole, narrower, is_framed)
            if other and not other.page.is_sideways:
                rows, fit = narrower, other
        if fit:
            yield whole, rows, fit
            return
        for table in in_blocks(whole, _WIDEST_BLOCK):
            rows = word_tables.rows_of(table, self._say, MOST_ROWS)
            fit = word_tables.fit_of(table, rows, is_framed)
            yield table, rows, fit or word_tables.squeezed_fit(table, is_framed)


def _without_blank_columns(table: Table) -> Table:
    rows = [row for row in table.rows if len(row) > 1]
    kept = [n for n in range(len(table.captions)) if any(row[n] != "" for row in rows)]
    return with_columns(table, kept) if 2 <= len(kept) < len(table.captions) else table


def _worked_equation(formula: Formula, say: Wording) -> Piece:
    found = formula.symbols.partition(" = ")[0]
    steps = dict.fromkeys(filter(None, (found, formula.numbers, formula.result)))
    worked = equation(" = ".join(steps), f" {formula.unit}".rstrip() + ".", say)
    height_pt = _equation_pt(worked) - _AROUND_EQUATION_PT / 2
    room = (
        f'<w:spacing w:after="{round(_AROUND_EQUATION_PT * TWIPS_A_PT)}" '
        f'w:line="{round(height_pt * TWIPS_A_PT)}" w:lineRule="atLeast"/>'
    )
    xml = word_xml.paragraph("Formula", worked.xml, room)
    return Piece(xml, [Line(height_pt, after_pt=_AROUND_EQUATION_PT)])


def _equation_pt(math: Math) -> float:
    return math.tiers * _TIER_PT + _AROUND_EQUATION_PT


def _twips(length_mm: float) -> int:
    return round(length_mm * PT_A_MM * TWIPS_A_PT)
