// The order as a Cross Industry Invoice. Plinth carries this; an accounting program usually writes it.
import { NET, ORDER, TAX } from "./order.ts";

/** Elements by name, in their order. An attribute follows the name, and a list repeats its element. */
interface Tree {
  readonly [name: string]: string | number | Tree | readonly Tree[];
}

const SCHEMAS = "urn:un:unece:uncefact:data:standard";

function toXml(tree: Tree): string {
  return Object.entries(tree).flatMap(([key, values]) =>
    [values].flat().map((value) => {
      const opening = key.includes(":") ? key : `ram:${key}`;
      const inner = typeof value === "object"
        ? toXml(value)
        : String(value).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      return `<${opening}>${inner}</${opening.split(" ")[0]}>`;
    })
  ).join("\n");
}

const amount = (cents: number): string => (cents / 100).toFixed(2);

function day(date: Date): Tree {
  return { 'udt:DateTimeString format="102"': date.toISOString().slice(0, 10).replaceAll("-", "") };
}

function party({ name, street, postcode, city }: typeof ORDER.buyer): Tree {
  const address = { PostcodeCode: postcode, LineOne: street, CityName: city, CountryID: "PL" };
  return { Name: name, PostalTradeAddress: address };
}

const RATE = { CategoryCode: "S", RateApplicablePercent: ORDER.taxPercent };

const transaction: Tree = {
  IncludedSupplyChainTradeLineItem: ORDER.items.map(({ name, quantity, cents }, i) => ({
    AssociatedDocumentLineDocument: { LineID: i + 1 },
    SpecifiedTradeProduct: { Name: name },
    SpecifiedLineTradeAgreement: { NetPriceProductTradePrice: { ChargeAmount: amount(cents) } },
    SpecifiedLineTradeDelivery: { 'BilledQuantity unitCode="C62"': quantity },
    SpecifiedLineTradeSettlement: {
      ApplicableTradeTax: { TypeCode: "VAT", ...RATE },
      SpecifiedTradeSettlementLineMonetarySummation: { LineTotalAmount: amount(quantity * cents) },
    },
  })),
  ApplicableHeaderTradeAgreement: {
    SellerTradeParty: {
      ...party(ORDER.seller),
      SpecifiedTaxRegistration: { 'ID schemeID="VA"': ORDER.sellerTaxId },
    },
    BuyerTradeParty: party(ORDER.buyer),
  },
  ApplicableHeaderTradeDelivery: {
    ActualDeliverySupplyChainEvent: { OccurrenceDateTime: day(ORDER.issued) },
  },
  ApplicableHeaderTradeSettlement: {
    InvoiceCurrencyCode: "EUR",
    ApplicableTradeTax: {
      CalculatedAmount: amount(TAX),
      TypeCode: "VAT",
      BasisAmount: amount(NET),
      ...RATE,
    },
    SpecifiedTradePaymentTerms: { DueDateDateTime: day(ORDER.due) },
    SpecifiedTradeSettlementHeaderMonetarySummation: {
      LineTotalAmount: amount(NET),
      TaxBasisTotalAmount: amount(NET),
      'TaxTotalAmount currencyID="EUR"': amount(TAX),
      GrandTotalAmount: amount(NET + TAX),
      DuePayableAmount: amount(NET + TAX),
    },
  },
};

const body = toXml({
  "rsm:ExchangedDocumentContext": {
    GuidelineSpecifiedDocumentContextParameter: { ID: "urn:cen.eu:en16931:2017" },
  },
  // 380 is a commercial invoice.
  "rsm:ExchangedDocument": { ID: ORDER.number, TypeCode: 380, IssueDateTime: day(ORDER.issued) },
  "rsm:SupplyChainTradeTransaction": transaction,
});

export const XML: string = `<?xml version="1.0" encoding="UTF-8"?>
<rsm:CrossIndustryInvoice xmlns:rsm="${SCHEMAS}:CrossIndustryInvoice:100"
  xmlns:ram="${SCHEMAS}:ReusableAggregateBusinessInformationEntity:100"
  xmlns:udt="${SCHEMAS}:UnqualifiedDataType:100">
${body}
</rsm:CrossIndustryInvoice>
`;
