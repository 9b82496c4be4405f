// What is billed. The page and the XML are both made from this.

export const ORDER = {
  number: "2041",
  issued: new Date("2027-03-01"),
  due: new Date("2027-03-31"),
  seller: { name: "Example Tea", street: "ul. Prosta 1", postcode: "00-001", city: "Warszawa" },
  sellerTaxId: "PL0000000000",
  buyer: {
    name: "Herbaciarnia Przykład",
    street: "ul. Długa 12",
    postcode: "90-001",
    city: "Łódź",
  },
  taxPercent: 23,
  items: [
    { name: "Sencha, first flush, 500 g", quantity: 4, cents: 3850 },
    { name: "Assam “Golden Tip”, 1 kg", quantity: 2, cents: 5200 },
    { name: "Café crème cups, box of 12", quantity: 3, cents: 2990 },
    { name: "Cast-iron kettle, 1.2 l", quantity: 1, cents: 11900 },
    { name: "Delivery to Łódź", quantity: 1, cents: 1450 },
  ],
};

/** In cents. */
export const NET: number = ORDER.items.reduce((sum, item) => sum + item.quantity * item.cents, 0);
export const TAX: number = Math.round(NET * ORDER.taxPercent / 100);
