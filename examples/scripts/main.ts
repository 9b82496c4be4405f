// Writes a page in many scripts to standard output. Its argument is the directory of the system's
// fonts, with Debian's fonts-noto-core and fonts-noto-cjk in it.
import { join } from "node:path";
import { loadFont, PdfDocument } from "@plinth/std/pdf";

const FILES = [
  "truetype/noto/NotoSans-Regular.ttf",
  "truetype/noto/NotoNaskhArabic-Regular.ttf",
  "truetype/noto/NotoSansHebrew-Regular.ttf",
  "truetype/noto/NotoSansDevanagari-Regular.ttf",
  "truetype/noto/NotoSansThai-Regular.ttf",
  "opentype/noto/NotoSansCJK-Regular.ttc",
];
const SAMPLES = {
  French: "Un café, une gaufre et un cœur léger suffisent : l’office ouvre à 9 h.",
  Vietnamese: "Cửa hàng mở cửa lúc chín giờ sáng, và nước uống được miễn phí.",
  Greek: "Το κατάστημα ανοίγει στις εννέα το πρωί και το νερό είναι δωρεάν.",
  Russian: "Магазин открывается в девять утра, а питьевая вода бесплатна.",
  Arabic: "السَّلَامُ عَلَيْكُمْ، يفتح المتجر في الساعة التاسعة صباحا (انظر صفحة ٤٥).",
  Hebrew: "שָׁלוֹם! החנות נפתחת בתשע בבוקר, מחיר 250 (USD) ליחידה.",
  Hindi: "दुकान सुबह नौ बजे खुलती है, और विद्यार्थियों के लिए पानी निःशुल्क है।",
  Thai: "ร้านเปิดเวลาเก้าโมงเช้าและมีน้ำดื่มให้ฟรีสำหรับผู้ที่มาซื้อของทุกวัน",
  Japanese: "店は午前九時に開きます。領収書の合計を、お確かめください。",
  Korean: "가게는 오전 아홉 시에 문을 열고, 마시는 물은 무료입니다.",
};

const directory = Deno.args[0] ?? "/usr/share/fonts";
const font = await Promise.all(
  FILES.map(async (file) => await loadFont(await Deno.readFile(join(directory, file)))),
);

const doc = new PdfDocument({ size: "A5", unit: "mm", title: "Many scripts" });
const page = doc.addPage();
page.text("Many scripts", { x: 14, y: 22, font, size: 22, color: "#1f4e79" });
let y = 29;
for (const [language, text] of Object.entries(SAMPLES)) {
  page.line({ from: [14, y], to: [134, y], stroke: "#ccd", lineWidth: 0.2 });
  page.text(language, { x: 14, y: y + 6.4, font, size: 9, color: "#667" });
  y = page.textBox(text, { x: 40, y: y + 2, width: 94, font, lineHeight: 1.5 }).bottom + 2;
}
await new Blob([await doc.save()]).stream().pipeTo(Deno.stdout.writable);
