// Writes a Factur-X invoice to standard output. It needs --allow-read for the fonts that it embeds.
import { type LinearGradient, PdfDocument, systemFonts } from "@plinth/std/pdf";
import { NET, ORDER, TAX } from "./order.ts";
import { XML } from "./xml.ts";

const [LEFT, RIGHT] = [20, 190];
const [ACCENT, GREY] = ["#1f4e79", "#667"];
const euros = new Intl.NumberFormat("en", { style: "currency", currency: "EUR" });

const { seller, buyer } = ORDER;
const title = `Invoice ${ORDER.number}`;

const found = await systemFonts(`${XML}€`).catch(() => undefined);
const canEmbed = found && [found.regular].flat().every((font) => typeof font !== "string");
if (!canEmbed) console.error("No font could be read, so this is a plain PDF without the XML");
const { regular: font, bold } = canEmbed
  ? found
  : { regular: "Helvetica", bold: "Helvetica-Bold" } as const;

const doc = new PdfDocument({
  unit: "mm",
  title,
  author: seller.name,
  invoice: canEmbed ? { xml: XML, level: "EN 16931" } : undefined,
});
const page = doc.addPage();

const sky: LinearGradient = {
  type: "linear",
  from: [0, 0],
  to: [page.width, 0],
  stops: [[0, ACCENT], [1, "#2e8b8b"]],
};
page.rect({ x: 0, y: 0, width: page.width, height: 42, fill: sky });
page.path("M20 30 q0-16 15-17 q1 16-15 17 m0 0 l9-10", {
  stroke: "white",
  lineWidth: 0.6,
  lineJoin: "round",
});
page.text(seller.name, { x: 40, y: 25, font: bold, size: 24, color: "white" });
page.text(title, { x: RIGHT, y: 25, font, size: 16, color: "white", align: "right" });

function labelled(label: string, text: string, x: number, y = 60): void {
  const style = { x, font, align: x === RIGHT ? "right" : "left" } as const;
  page.text(label, { ...style, y, size: 8, color: GREY, letterSpacing: 1 });
  page.text(text, { ...style, y: y + 6, size: 10, lineHeight: 1.4 });
}
const address = ({ name, street, postcode, city }: typeof buyer): string =>
  `${name}\n${street}\n${postcode} ${city}`;
const day = new Intl.DateTimeFormat("en-GB", { dateStyle: "long", timeZone: "UTC" });
labelled("BILL TO", address(buyer), LEFT);
labelled("FROM", `${address(seller)}\nVAT ${ORDER.sellerTaxId}`, 85);
labelled("ISSUED", day.format(ORDER.issued), RIGHT);
labelled("DUE", day.format(ORDER.due), RIGHT, 75);

let y = 98;
function row([name, ...figures]: string[], isBold = false): void {
  const style = { y, size: 11, font: isBold ? bold : font };
  page.text(name!, { ...style, x: LEFT + 3 });
  figures.forEach((text, i) => page.text(text, { ...style, x: 127 + i * 30, align: "right" }));
  y += 10;
}
const shade = (): void =>
  page.rect({ x: LEFT, y: y - 6.3, width: RIGHT - LEFT, height: 10, radius: 1.5, fill: "#e8eff6" });

shade();
row(["Item", "Quantity", "Price", "Amount"], true);
for (const { name, quantity, cents } of ORDER.items) {
  page.line({ from: [LEFT, y + 3.7], to: [RIGHT, y + 3.7], stroke: "#ccd", lineWidth: 0.2 });
  row([name, String(quantity), euros.format(cents / 100), euros.format(quantity * cents / 100)]);
}
row(["", "", "Net", euros.format(NET / 100)]);
row(["", "", `VAT ${ORDER.taxPercent}%`, euros.format(TAX / 100)]);
shade();
row(["", "", "Total", euros.format((NET + TAX) / 100)], true);

const { bottom } = page.textBox(
  "Please pay within 30 days, and give the invoice's number with your transfer. The goods remain " +
    "ours until they are paid for in full. Unopened tea can be returned within two weeks.",
  { x: LEFT, y: y + 6, width: RIGHT - LEFT, font, size: 10, lineHeight: 1.4, color: GREY },
);
const link = `https://example.com/pay/${ORDER.number}`;
page.text("Pay online", {
  x: LEFT,
  y: bottom + 7,
  font,
  size: 10,
  color: ACCENT,
  underline: true,
  link,
});

await new Blob([await doc.save()]).stream().pipeTo(Deno.stdout.writable);
