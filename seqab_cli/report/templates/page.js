const specs = JSON.parse(document.getElementById("specs").textContent);

function draw(element) {
  const { kind, domain, rows, plan = [] } = JSON.parse(element.querySelector("script").textContent);
  const spec = { ...specs[kind], datasets: { rows, plan }, params: [{ name: "domain", value: domain }] };
  return vegaEmbed(element.appendChild(document.createElement("div")), spec, {
    actions: false,
    renderer: "svg",
  });
}

// An experiment's body is built, and its charts drawn, when it is first opened.
async function reveal(details) {
  const template = details.querySelector("template");
  if (!details.open || !template) return;
  template.replaceWith(template.content);
  for (const element of details.querySelectorAll(".chart")) {
    await draw(element);
    await new Promise((resolve) => setTimeout(resolve));
  }
  details.dataset.drawn = "true";
}

for (const details of document.querySelectorAll("details.experiment")) {
  details.addEventListener("toggle", () => reveal(details));
  reveal(details);
}
