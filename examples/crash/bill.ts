function cents(row: Row): number {
  const label = row.sku.toUpperCase();
  return row.cost!.cents * (label === 'TEA' ? 2 : 1);
}

function bill(rows: Row[], apiKey: string): string {
  let sum = 0;
  for (const row of rows) sum += cents(row);
  return `${apiKey}: ${sum}`;
}

interface Row {
  sku: string;
  cost?: { cents: number };
}

const tea = { sku: 'tea', cost: { cents: 17 } };
bill([tea, { sku: 'jam' }], String(process.pid));
