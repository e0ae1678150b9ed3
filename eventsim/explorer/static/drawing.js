// `ast` interprets Vega's expressions, since the page's policy lets no text be run as code.
for (const place of document.querySelectorAll(".chart"))
  vegaEmbed(place, JSON.parse(place.dataset.chart), { actions: false, renderer: "svg", ast: true });
