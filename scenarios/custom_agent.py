"""A new agent: a market in which large landings lower next year's price."""

import fishsim as fs


class Market(fs.Agent):
    usual_price: fs.Number = 4500.0
    usual_catch: fs.Number = 30.0
    flexibility: fs.Number = 0.5

    @fs.at(fs.Phase.DECIDE, reads={"sales": fs.Logbook}, sends={"price": fs.Signal})
    def set_price(self, now: fs.Context) -> None:
        sales = now.read("sales")
        supply = (sales.catch + 1) / (self.usual_catch + 1) if sales else 1.0
        price = self.usual_price * supply**-self.flexibility
        now.send("price", fs.Signal(price))
        now.record(price=price)


cod_with_market = fs.load("mohn-cod").set(
    {
        "agents.market": Market(flexibility=0.7),
        "links": [
            fs.Link(source="fleet.logbook", target="market.sales", delay=1),
            fs.Link(source="market.price", target="fleet.price"),
        ],
    }
)

if __name__ == "__main__":
    print(list(cod_with_market.graph().graph["loops"].values()))
    result = cod_with_market.run(replicates=200, years=40)
    print(result.timeseries.groupby("year")[["catch", "market_price"]].mean().head())
