// Writes a monthly statement as PDF/A-3u and PDF/UA-1 to standard output. It needs --allow-read for
// the fonts that it embeds.
import { type Block, type PdfPage, renderPdf, type RowColumn } from "@plinth/std/pdf";

const ACCENT = "#1f4e79";
const MUTED = "#556070";
const TINT = "#eef3f8";
const OPENING_BALANCE = 2410.5;
const PAYEES = ["Corner Grocery", "City Transit", "Harbor Books", "Tea Room", "Power & Light"];

const { format } = new Intl.NumberFormat("en", { style: "currency", currency: "EUR" });
const transactions = Array.from({ length: 42 }, (_, i) => ({
  date: `${1 + Math.floor(i * 0.72)} March`,
  payee: i % 20 === 12 ? "Salary" : PAYEES[i * 3 % PAYEES.length]!,
  amount: i % 20 === 12 ? 1450 : -(425 + i * 3719 % 11_000) / 100,
}));
const balances = [OPENING_BALANCE];
for (const { amount } of transactions) balances.push(balances.at(-1)! + amount);
const closingBalance = balances.at(-1)!;

function createSummaryColumn(label: string, amount: number): RowColumn {
  const text = [
    { text: `${label}\n`, color: MUTED },
    { text: format(amount), size: 17, bold: true },
  ];
  return { blocks: [{ type: "paragraph", text }] };
}

function drawBalanceChart(page: PdfPage): void {
  const step = page.width / balances.length;
  const scale = page.height / Math.max(...balances);
  for (const [i, balance] of balances.entries()) {
    const height = balance * scale;
    page.rect({ x: i * step, y: page.height - height, width: step * 0.7, height, fill: "#8fb0cf" });
  }
}

const blocks: Block[] = [
  { type: "heading", text: "Statement for March", color: ACCENT },
  {
    type: "row",
    columns: [
      {
        blocks: [{
          type: "paragraph",
          text: [{ text: "Ada Byron", bold: true }, "\n12 Mill Lane\nDublin 8"],
        }],
      },
      {
        width: "42%",
        blocks: [{
          type: "table",
          rows: [["Account", "4402 1187"], ["Period", "1–31 March"], ["Currency", "EUR"]],
          columns: ["1fr", { align: "right" }],
          borders: "none",
          padding: 1,
          size: 10,
        }],
      },
    ],
  },
  {
    type: "group",
    background: TINT,
    padding: 12,
    keepTogether: true,
    blocks: [
      {
        type: "row",
        columns: [
          createSummaryColumn("Opening balance", OPENING_BALANCE),
          createSummaryColumn("Net change", closingBalance - OPENING_BALANCE),
          createSummaryColumn("Closing balance", closingBalance),
        ],
      },
      {
        type: "canvas",
        height: 48,
        alt: "The balance after each transaction",
        draw: drawBalanceChart,
      },
    ],
  },
  { type: "heading", level: 2, text: "Transactions", color: ACCENT },
  {
    type: "table",
    header: ["Date", "Description", "Amount", "Balance"],
    rows: transactions.map(({ date, payee, amount }, i) => [date, payee, amount, balances[i + 1]]),
    footer: ["March", "Total", closingBalance - OPENING_BALANCE, closingBalance],
    columns: [80, "1fr", { width: 90, format }, { width: 90, format }],
    borders: "none",
    stripe: "#f6f8fb",
  },
  {
    type: "group",
    keepTogether: true,
    blocks: [
      { type: "heading", level: 2, text: "Dispute a transaction", color: ACCENT },
      {
        type: "row",
        columns: [
          {
            blocks: [{
              type: "field",
              name: "transaction",
              fieldType: "text",
              label: "Date and description",
            }],
          },
          {
            blocks: [{
              type: "field",
              name: "reason",
              fieldType: "choice",
              label: "Reason",
              options: ["Not authorized", "Wrong amount"],
              value: "Not authorized",
            }],
          },
        ],
      },
      { type: "field", name: "blockCard", fieldType: "checkbox", label: "Block my card" },
      { type: "spacer", height: 14 },
      { type: "field", name: "customer", fieldType: "signature", label: "Signature", width: 226 },
    ],
  },
];

const bytes = await renderPdf(blocks, {
  title: "Statement for March",
  language: "en",
  archive: true,
  accessible: true,
  margin: { top: 84 },
  fontSize: 10,
  header: ({ pageNumber, heading }) =>
    pageNumber > 1 ? { left: "Harbor Bank", right: heading } : {
      left: { text: "Harbor Bank", size: 20, bold: true, color: ACCENT },
      right: "1 Quay Street, Dublin 2\nharbor.example",
    },
  footer: { right: "Page {page} of {pages}" },
});
await ReadableStream.from([bytes]).pipeTo(Deno.stdout.writable);
