// The speaker's window holds a second copy of the deck. What is done to a widget in one copy is
// sent to the other. Messages are used, since pages opened from files share nothing else.

window.Mirror = {
  id: "mirror",
  init() {
    const roots = [...document.querySelectorAll(".page .glmteach")].filter((root) => root.widget);
    const asked = new URLSearchParams(location.search);
    // The speaker's other frame previews the next slide, and must not be heard.
    if (asked.has("receiver") && !asked.has("postMessageEvents")) return;
    let other = asked.has("receiver") ? parent.opener : null;
    let listening = false;
    const send = (message) => other?.postMessage({ glmteach: message }, "*");
    const tell = (k) => send({ k, state: roots[k].widget.state });

    roots.forEach((root, k) => {
      root.addEventListener("glmteach-change", () => listening || tell(k));
    });
    addEventListener("message", ({ data, source }) => {
      const ours = asked.has("receiver") ? source === other : source?.parent.opener === window;
      if (!data?.glmteach || !ours) return;
      other = source;
      const { k, state } = data.glmteach;
      if (state) {
        listening = true;
        roots[k].widget.update(state);
        listening = false;
      } else for (const each of roots.keys()) tell(each);
    });
    send({}); // asks the audience's copy where its widgets stand
  },
};
