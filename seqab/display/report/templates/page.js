const specs = JSON.parse(document.getElementById("specs").textContent);
const batch = Number(document.getElementById("specs").dataset.batch);
const experiments = [...document.querySelectorAll("details.experiment")];
const [search, decision, count] = ["search", "decision", "count"].map((id) => document.getElementById(id));

function draw(element) {
  const { kind, domain, rows, plan = [] } = JSON.parse(element.querySelector("script").textContent);
  const spec = { ...specs[kind], datasets: { rows, plan }, params: [{ name: "domain", value: domain }] };
  return vegaEmbed(element.appendChild(document.createElement("div")), spec, {
    actions: false,
    renderer: "svg",
  });
}

async function bodyOf(details) {
  const template = details.querySelector("template");
  if (template) return template.innerHTML;
  const place = experiments.indexOf(details);
  const packed = document.querySelectorAll("script.packed")[Math.floor(place / batch) - 1].textContent;
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return (await new Response(stream).json())[place % batch];
}

// An experiment's body is built, and its charts drawn, when it is first opened.
async function reveal(details) {
  if (!details.open || details.querySelector(".body")) return;
  const body = details.appendChild(document.createElement("div"));
  body.className = "body";
  body.innerHTML = await bodyOf(details);
  for (const element of body.querySelectorAll(".chart")) {
    await draw(element);
    await new Promise((resolve) => setTimeout(resolve));
  }
  details.dataset.drawn = "true";
}

function filter() {
  const terms = search.value.toLowerCase().split(/\s+/);
  let shown = 0;
  for (const details of experiments) {
    const name = details.dataset.experiment.toLowerCase();
    const hasDecision = !decision.value || details.dataset.decisions.split(" ").includes(decision.value);
    details.hidden = !(hasDecision && terms.every((term) => name.includes(term)));
    shown += !details.hidden;
  }
  count.textContent = `${shown.toLocaleString("en")} of ${experiments.length.toLocaleString("en")} experiments`;
}

function followLink() {
  const name = new URLSearchParams(`name=${location.hash.slice(1)}`).get("name");
  const details = experiments.find((each) => each.dataset.experiment === name);
  if (!details) return;
  if (details.hidden) {
    search.value = decision.value = "";
    filter();
  }
  details.open = true;
  details.scrollIntoView();
}

for (const details of experiments) {
  details.addEventListener("toggle", () => reveal(details));
  reveal(details);
}
search.addEventListener("input", filter);
decision.addEventListener("change", filter);
addEventListener("hashchange", followLink);
filter();
followLink();
