//! The HTML report in a real Chromium, driven through the DevTools protocol on a pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::support::Desk;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --window-size=1200,800 --remote-debugging-pipe";

struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    tab: Value,
    calls: u64,
    events: Vec<Value>,
}

impl Browser {
    /// The program is `$CHROMIUM`, or else `chromium`.
    fn new(desk: &Desk) -> Browser {
        // Chromium refuses to sandbox root.
        let is_root = desk.path("").metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            .args([
                "-c",
                r#"exec "${CHROMIUM:-chromium}" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#,
                "sh",
            ])
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", desk.path("profile").display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        let mut browser =
            Browser { process, replies, tab: Value::Null, calls: 0, events: Vec::new() };
        let target =
            browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let attachment = json!({"targetId": target, "flatten": true});
        browser.tab = browser.call("Target.attachToTarget", attachment)["sessionId"].take();
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.replies.read_until(0, &mut message).unwrap();
        assert_eq!(message.pop(), Some(0), "Chromium did not answer: `make test` installs it");
        serde_json::from_slice(&message).unwrap()
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut call = json!({"id": self.calls, "method": method, "params": parameters});
        if !self.tab.is_null() {
            call["sessionId"] = self.tab.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{call}\0").unwrap();
        loop {
            match self.receive() {
                mut reply if reply["id"] == self.calls => {
                    assert!(reply["error"].is_null(), "{reply}");
                    return reply["result"].take();
                }
                event => self.events.push(event),
            }
        }
    }

    fn open(&mut self, desk: &Desk, name: &str) {
        self.call("Page.navigate", json!({"url": format!("file://{}", desk.path(name).display())}));
        while self
            .read(&format!("location.href.endsWith('{name}') && document.readyState == 'complete'"))
            != true
        {}
    }

    fn read(&mut self, expression: &str) -> Value {
        let mut reply =
            self.call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true}));
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].take()
    }

    /// Presses the mouse on an element, and lets go so many pixels to the right.
    fn drag(&mut self, selector: &str, distance: f64) {
        let frame = self.read(&format!(
            "document.querySelector('{selector}').getBoundingClientRect().toJSON()"
        ));
        let [x, y] = [["x", "width"], ["y", "height"]]
            .map(|[at, size]| frame[at].as_f64().unwrap() + frame[size].as_f64().unwrap() / 2.0);
        for (kind, x) in
            [("mousePressed", x), ("mouseMoved", x + distance), ("mouseReleased", x + distance)]
        {
            self.call(
                "Input.dispatchMouseEvent",
                json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1}),
            );
        }
    }

    fn routes_on_show(&mut self) -> Value {
        self.read("[...document.querySelectorAll('#map .route')].filter(route => route.getBoundingClientRect().width > 5).length")
    }

    /// No error, no dialog, and no request but for the pages themselves.
    fn assert_is_quiet(&self, pages: usize) {
        let of_kind = |method: &'static str| {
            self.events.iter().filter(move |event| event["method"] == method)
        };
        for noise in [
            "Runtime.exceptionThrown",
            "Runtime.consoleAPICalled",
            "Log.entryAdded",
            "Page.javascriptDialogOpening",
        ] {
            assert_eq!(of_kind(noise).next(), None);
        }
        let urls = of_kind("Network.requestWillBeSent")
            .filter_map(|event| event["params"]["request"]["url"].as_str());
        let urls: Vec<&str> = urls.filter(|url| !url.starts_with("data:")).collect();
        assert!(
            urls.len() == pages && urls.iter().all(|url| url.starts_with("file://")),
            "{urls:?}"
        );
    }
}

impl Drop for Browser {
    /// Chromium ends when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}

#[test]
fn the_report_draws_toggles_steps_pans_and_zooms_offline() {
    const NAME: &str = "</script><script>console.error(1)</script><!--<img src=x>";
    let desk = Desk::new();
    let escaped = NAME.replace('<', "&lt;");
    desk.write("town.osm", desk.read("millbrook.osm").replace("Station Road", &escaped));
    let options = "--demand length --capacity 2500 --depot 54.4993,2.5061 --ignore-one-way --largest-component";
    let result = desk.json(&format!(
        "solve carp town.osm {options} --method heuristic --iterations 20 -o town.html"
    ));
    let routes = result["solution"]["routes"].as_array().unwrap().len();
    let mut browser = Browser::new(&desk);
    browser.open(&desk, "town.html");
    assert!(routes > 1 && browser.routes_on_show() == routes);
    browser.drag("#tracks input", 0.0);
    assert_eq!(browser.routes_on_show(), routes - 1);

    browser.drag("#forth", 0.0);
    let cue = browser.read("document.querySelector('#cue').textContent");
    assert!(
        cue.as_str().unwrap().starts_with("Step 1 of") && cue.as_str().unwrap().contains(NAME),
        "{cue}"
    );

    let view = |browser: &mut Browser| {
        ["x", "width"].map(|key| {
            browser.read(&format!("document.querySelector('#map').viewBox.baseVal.{key}")).as_f64()
        })
    };
    let whole = view(&mut browser);
    browser.drag("#map", 50.0);
    let panned = view(&mut browser);
    browser.drag("#in", 0.0);
    assert!(panned[0] < whole[0] && panned[1] == whole[1] && view(&mut browser)[1] < whole[1]);

    let others = [
        ("ctp valley.ctp", true),
        ("rpp village.csv", true),
        ("rnc village.csv --depot Depot --vehicles 2", true),
        ("cmst cables.txt --capacity 4", true),
        ("vrptw deliveries.txt", true),
        ("gap crews.txt --maximize", false),
        ("exams college.stu --periods 12", false),
    ];
    for (index, (posed, has_map)) in others.into_iter().enumerate() {
        desk.json(&format!("solve {posed} --iterations 20 -o {index}.html"));
        browser.open(&desk, &format!("{index}.html"));
        let listed = browser.read("document.querySelectorAll('#tracks li').length");
        assert!(
            listed != 0 && browser.routes_on_show() == if has_map { listed } else { json!(0) },
            "{posed}"
        );
        assert_eq!(browser.read("document.querySelectorAll('#chart path').length"), 3, "{posed}");
    }
    browser.assert_is_quiet(1 + others.len());
}
