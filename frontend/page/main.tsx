import { render } from "preact";
import { App } from "./app";
import { Copy } from "./copy";
import { type Bundle, embedded, type Lesson, runIn } from "./lesson";
import "./style.css";

async function start(element: HTMLElement): Promise<void> {
  const bundle = embedded<Bundle>("bundle");
  const opening = runIn(document, bundle).openEngine();
  const copy = new Copy(embedded<Lesson>("lesson"));
  const engine = await opening;
  window.addEventListener("storage", () => copy.catchUp());
  window.addEventListener("beforeunload", (event) => copy.kept.isDownloaded || event.preventDefault());
  element.replaceChildren();
  render(<App copy={copy} bundle={bundle} engine={engine} />, element);
}

const element = document.getElementById("page") as HTMLElement;
start(element).catch((error) => element.append(`This browser cannot run the page: ${error.message}`));
