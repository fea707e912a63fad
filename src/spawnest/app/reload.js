// The server keeps a tab's work under a name. The tab remembers that name, so a reload finds the work.
(() => {
  document.getElementById("tab_name").value = sessionStorage.getItem("spawnest-tab") ?? "";
  Shiny.addCustomMessageHandler("tab_name", ({ name }) => sessionStorage.setItem("spawnest-tab", name));
})();
