// Reloads the page when the build changes, and returns to where the reader was.
{
  const version = document.currentScript.dataset.version;
  const key = "workings-scroll:" + location.pathname;
  const position = sessionStorage.getItem(key);
  sessionStorage.removeItem(key);
  if (position !== null) addEventListener("load", () => scrollTo({ top: Number(position), behavior: "instant" }));
  setInterval(async () => {
    const latest = await fetch("/.version").then((response) => response.text(), () => version);
    if (latest === version) return;
    sessionStorage.setItem(key, scrollY);
    location.reload();
  }, 300);
}
