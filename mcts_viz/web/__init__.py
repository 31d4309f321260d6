"""The Dash app. The browser holds each view as a link; the server keeps nothing that it cannot rebuild."""
