# Builds, with fontTools, the kinds of colour font that no package has. Its argument is a folder.
import struct
import sys
import zlib

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import newTable
from fontTools.ttLib.tables.sbixGlyph import Glyph
from fontTools.ttLib.tables.sbixStrike import Strike
from fontTools.ttLib.tables.S_V_G_ import SVGDocument

LETTERS = "abcdefghijklmnopqrstuvwxyz"
BOXES = {"box": (50, 0, 950, 800), "left": (50, 0, 650, 600), "right": (350, 200, 950, 800)}


def box(left, bottom, right, top):
    pen = TTGlyphPen(None)
    pen.moveTo((left, bottom))
    for point in [(left, top), (right, top), (right, bottom)]:
        pen.lineTo(point)
    pen.closePath()
    return pen.glyph()


def start(name):
    builder = FontBuilder(1000)
    empty = [".notdef", "space", *LETTERS]
    builder.setupGlyphOrder([*empty, *BOXES])
    builder.setupCharacterMap({32: "space", **{ord(letter): letter for letter in LETTERS}})
    builder.setupGlyf({**{n: TTGlyphPen(None).glyph() for n in empty}, **{n: box(*b) for n, b in BOXES.items()}})
    builder.setupHorizontalMetrics({n: (1000, BOXES.get(n, [0])[0]) for n in [*empty, *BOXES]})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    return builder


def png(side, left, right):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = (b"\0" + bytes(left) * (side // 2) + bytes(right) * (side // 2)) * side
    head = struct.pack(">IIBBBBB", side, side, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def fill(glyph, paint):
    return {"Format": 10, "Glyph": glyph, "Paint": paint}


def solid(index, alpha=1):
    return {"Format": 2, "PaletteIndex": index, "Alpha": alpha}


def line(extend, alpha=1, first=0, last=1):
    stops = [(first, 0, 1), ((first + last) / 2, 1, alpha), (last, 2, 1)]
    return {"Extend": extend, "ColorStop": [{"StopOffset": o, "PaletteIndex": i, "Alpha": a} for o, i, a in stops]}


def linear(colours):
    return fill("box", {"Format": 4, "ColorLine": colours, "x0": 300, "y0": 200, "x1": 600, "y1": 300, "x2": 200, "y2": 800})


def radial(colours):
    return fill("box", {"Format": 6, "ColorLine": colours, "x0": 450, "y0": 400, "r0": 30, "x1": 500, "y1": 400, "r1": 250})


def sweep(colours, first, last):
    return fill("box", {"Format": 8, "ColorLine": colours, "centerX": 500, "centerY": 400, "startAngle": first, "endAngle": last})


def composite(mode):
    return {"Format": 32, "CompositeMode": mode, "BackdropPaint": fill("left", solid(3)), "SourcePaint": fill("right", solid(2))}


paints = [
    *[shape(line(extend)) for shape in [linear, radial] for extend in ["pad", "repeat", "reflect"]],
    linear(line("pad", alpha=0.1)),
    linear(line("repeat", first=-0.5, last=1.2)),
    sweep(line("pad"), 0, 359),
    sweep(line("pad"), 30, 210),
    fill("box", solid(0, 0.5)),
    fill("box", solid(0xFFFF)),
    {"Format": 26, "Paint": fill("left", linear(line("pad"))["Paint"]), "angle": 20, "centerX": 350, "centerY": 300},
    *map(composite, "src dest dest_over src_in dest_in src_out dest_out src_atop dest_atop xor multiply screen difference".split()),
]
font = start("Paints")
font.setupCOLR(dict(zip(LETTERS, paints)), version=1)
font.setupCPAL([[(1, 0, 0, 1), (0, 0.8, 0, 1), (0.1, 0.3, 1, 1), (1, 0.7, 0.2, 1)]])
font.save(f"{sys.argv[1]}/paints.ttf")

font = start("Strikes")
table = font.font["sbix"] = newTable("sbix")
for ppem in [20, 100]:
    strike = table.strikes[ppem] = Strike(ppem=ppem)
    picture = png(ppem * 4 // 5, [255, 0, 0, 255], [0, 0, 255, 255] if ppem == 100 else [0] * 4)
    strike.glyphs["a"] = Glyph(glyphName="a", graphicType="png ", imageData=picture, originOffsetX=ppem // 10)
    strike.glyphs["b"] = Glyph(glyphName="b", graphicType="dupe", referenceGlyphName="a", imageData=struct.pack(">H", 2))
    strike.glyphs["c"] = Glyph(glyphName="c", graphicType="tiff", imageData=b"II*\0")
font.save(f"{sys.argv[1]}/strikes.ttf")

font = start("OnlySvg")
table = font.font["SVG "] = newTable("SVG ")
table.docList = [SVGDocument('<svg xmlns="http://www.w3.org/2000/svg"><rect id="glyph2" width="9" height="9"/></svg>', 2, 2, False)]
font.save(f"{sys.argv[1]}/svg.ttf")
