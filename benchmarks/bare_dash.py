"""The yardstick for a step: a bare Dash callback that redraws three small figures of 100 points."""

import random
from typing import Any

from dash import Dash, Input, Output, dcc, html

from mcts_viz.web.server import listen, serve

app = Dash(__name__, update_title=None)
graphs = [dcc.Graph(id=f"graph-{index}", style={"height": 230}) for index in range(3)]
app.layout = html.Div([html.Button("Step", id="step-phase"), html.Span(id="position"), *graphs])


@app.callback(
    *(Output(graph, "figure") for graph in graphs), Output("position", "children"), Input("step-phase", "n_clicks")
)
def redraw(clicks: int | None) -> list[Any]:
    traces = (
        {"x": list(range(100)), "y": [random.random() for _ in range(100)], "mode": "lines+markers"} for _ in graphs
    )
    return [*({"data": [trace], "layout": {"meta": clicks or 0}} for trace in traces), str(clicks or 0)]


if __name__ == "__main__":
    listener = listen("127.0.0.1", 0)
    serve(app.server, listener, lambda: print(f"http://127.0.0.1:{listener.getsockname()[1]}/", flush=True))
