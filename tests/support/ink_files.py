"""Small ink files of every format, and short ways to read them."""

import gzip
import io
import zipfile

from inkd.formats import parse_pages

STROKE_XML = """<?xml version="1.0" encoding="UTF-8"?>
<Export><Title>Café</Title><Strokes>
<XMLStroke><Length>3</Length><X>1.5 2.25 3</X><Y>4 5.5 6</Y>
<TimeStamp>2024-03-05T10:20:30.250+01:00</TimeStamp></XMLStroke>
<XMLStroke><Length>1</Length><X>7</X><Y>8</Y></XMLStroke>
</Strokes></Export>"""

INKML = """<ink xmlns="http://www.w3.org/2003/InkML"><definitions>
<context xml:id="c" brushRef="#b"><inkSource><traceFormat>
<channel name="X" units="cm"/><channel name="Y" units="cm"/><channel name="T" respectTo="#t"/>
<intermittentChannels><channel name="F" max="100"/></intermittentChannels></traceFormat>
<channelProperties><channelProperty channel="X" name="resolution" value="10" units="1/cm"/>
</channelProperties></inkSource><timestamp xml:id="t" time="1700000000000" timeOffset="5"/>
<canvasTransform><mapping type="affine"><affine>1 0 2, 0 1 3</affine></mapping></canvasTransform>
</context><brush xml:id="b"><brushProperty name="transparency" value="0"/></brush>
<traceGroup xml:id="g"><trace>1 2, 3 4, 5 6</trace><trace>7 8</trace></traceGroup></definitions>
<trace xml:id="a" contextRef="#c" continuation="begin">1 2 0 50, '1 '2 '8, "1-1 * ?</trace>
<trace continuation="end" priorRef="#a">0 0 0 #1F</trace>
<trace type="indeterminate" timeOffset="40">9 9, 8 8</trace>
<traceView traceDataRef="#g" from="1:2" to="2"/></ink>"""

XOURNAL = """<?xml version="1.0" standalone="no"?>
<xournal creator="Xournal++" fileversion="4"><page width="72" height="144"><layer>
<stroke tool="pen" width="2 1 0.5">0 0 72 36 36.0 72</stroke>
<stroke tool="highlighter" width="9">0 0 9 9</stroke><text x="1" y="1">typed</text></layer>
<layer><stroke tool="eraser" width="9">0 0 9 9</stroke><stroke width="thin">7.2 7.2</stroke></layer>
</page><page width="72" height="72"><layer/></page>
<page width="72" height="72"><layer><stroke tool="pen" width="1">0 0 0 72</stroke></layer></page>
</xournal>"""

SVG = """<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
width="100mm" height="50mm" viewBox="0 0 200 100"><style>.pen { stroke: #000; fill: none }</style>
<defs><symbol id="s" viewBox="0 0 2 2"><path d="M0 0h2v2z"/></symbol></defs>
<g class="pen" transform="translate(4 2) rotate(10 1 1) scale(2)" opacity="1" stroke-width="1">
<path d="M1 1c1 2 3 4 5 1s2 2 4 0q1 1 2 0t2 0a3 2 20 1 0 4 1L9 9"/><circle cx="5" cy="5" r="2"/>
<polyline points="1,2 3,4 5,2"/><use xlink:href="#s" x="3" width="8" height="8"/>
<rect x="1" y="1" width="3" height="2"/><line x1="1" y1="2" x2="3" y2="50%"/></g></svg>"""

UNIPEN = """.VERSION 1.0
.COORD X Y T P
.X_POINTS_PER_MM 10
.Y_POINTS_PER_INCH 254
.SEGMENT WORD 0-2 OK "l-"
.PEN_DOWN
10 100 0 200
10 0 20 400
.PEN_UP
15 25 30 0
.PEN_DOWN
20 50 500 100
40 50 530 100
"""

WHITEBOARD = """<WhiteboardCaptureSession><WhiteboardDescription>
<SensorLocation corner="top_left"/></WhiteboardDescription><StrokeSet>
<Stroke><Point x="10" y="20" time="7.50"/><Point x="11" y="25" time="7.52"/></Stroke>
<Stroke><Point x="30" y="20" time="9.00"/></Stroke></StrokeSet></WhiteboardCaptureSession>"""

IINK = """{"xDPI": 254, "yDPI": 254, "strokes": [
{"pointers": [{"x": 10, "y": 20, "t": 1700000000000, "p": 0.5},
              {"x": 30, "y": 40, "t": 1700000000016, "p": 0.75}]},
{"pointerType": "ERASER", "x": [1], "y": [1]},
{"x": [50, 60], "y": [70, 80], "t": [1700000001000, 1700000001010]}]}"""

TEXTS = {
    "stroke_xml": STROKE_XML,
    "inkml": INKML,
    "xournal": XOURNAL,
    "svg": SVG,
    "unipen": UNIPEN,
    "whiteboard": WHITEBOARD,
    "iink": IINK,
}


def gzipped(text):
    return gzip.compress(text.encode(), mtime=0)


def zipped(text, name="content.xml"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def parsed(content):
    return parse_pages(content.encode() if isinstance(content, str) else content, "notes")


def strokes_of(content):
    return [stroke for page in parsed(content).pages for stroke in page.strokes]


def points_of(content):
    return [stroke.points.tolist() for stroke in strokes_of(content)]
