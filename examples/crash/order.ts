class Order {
  total = 0;

  add(cents: number): void {
    if (cents < 0) throw new RangeError(`negative price: ${cents}`);
    this.total += cents;
  }
}

export function checkout(prices: number[]): Order {
  const order = new Order();
  for (const cents of prices) order.add(cents);
  return order;
}

checkout([250, -1]);
