// Tells the user what to do if they have opened the site's index.html as a file.
//
// A browser runs no modules and no workers for a page whose address starts with "file:". So none of
// the other scripts start, and the page would look ready but do nothing. This script is not a
// module, so it does run. For the same reason, it cannot import dom.js.

if (location.protocol === "file:") {
  const paragraphs = [
    ["h1", "The debugger needs a web server"],
    ["p", "You have opened this page as a file. A browser does not let a file start the debugger."],
    ["p", "Open a terminal in the folder that holds this index.html, and run this command:"],
    ["pre", "python3 -m http.server --bind 127.0.0.1"],
    ["p", "On Windows, write py in place of python3. Then open this address:"],
    ["pre", "http://127.0.0.1:8000/"],
    ["p", "You can also copy the whole folder to any web host."],
  ];
  const message = document.createElement("article");
  for (const [tag, text] of paragraphs) {
    message.appendChild(document.createElement(tag)).textContent = text;
  }
  document.body.replaceChildren(message);
}
