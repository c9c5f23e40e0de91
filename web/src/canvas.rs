//! Canvases that follow their box and the screen's density, and the painting of figures on them.

use std::f64::consts::TAU;

use starling_figures::{Anchor, Color, Drawing, Label, Palette, Point, Shape, Stroke};
use wasm_bindgen::prelude::*;
use web_sys::{
    CanvasRenderingContext2d as Context, HtmlCanvasElement, HtmlElement, IntersectionObserver,
    IntersectionObserverEntry, ResizeObserver,
};

use crate::dom::*;
use crate::theme::Theme;

/// The font size, in pixels, for which figures are laid out. Larger text enlarges them with it.
const BASE_FONT: f64 = 15.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Room {
    /// In the units of a figure.
    pub size: Point,
    /// CSS pixels to a unit.
    pub zoom: f64,
    density: f64,
}

pub fn font_pixels(element: &web_sys::Element) -> f64 {
    let style = window().get_computed_style(element).ok().flatten();
    style
        .and_then(|style| Some(number(style.get_property_value("font-size").ok()?.trim_end_matches("px"))))
        .filter(|&pixels| pixels > 0.0)
        .unwrap_or(BASE_FONT)
}

/// `playing` says whether the figure changes by itself. Off the screen it then gets no room, and so no drawing.
pub fn room_of(element: &HtmlElement, playing: Option<Signal<bool>>) -> ReadSignal<Room> {
    let (room, visible) = (create_signal(Room::default()), create_signal(false));
    let measured = element.clone();
    let measure = move || {
        let zoom = font_pixels(&measured) / BASE_FONT;
        let size = (f64::from(measured.client_width()) / zoom, f64::from(measured.client_height()) / zoom);
        room.set(Room { size, zoom, density: window().device_pixel_ratio() });
    };
    let on_resize = measure.clone();
    // Moving to a screen of another density changes no box.
    listen(&window(), "resize", Box::new(move |_| on_resize()));
    let scope = use_global_scope();
    let resized = Closure::<dyn FnMut()>::new(move || scope.run_in(&measure));
    let crossed = Closure::<dyn FnMut(Vec<IntersectionObserverEntry>)>::new(
        move |entries: Vec<IntersectionObserverEntry>| {
            scope.run_in(|| {
                visible.set(entries.last().is_some_and(IntersectionObserverEntry::is_intersecting))
            });
        },
    );
    let sizes = ResizeObserver::new(resized.as_ref().unchecked_ref()).unwrap_throw();
    let views = IntersectionObserver::new(crossed.as_ref().unchecked_ref()).unwrap_throw();
    sizes.observe(element);
    views.observe(element);
    on_cleanup(move || {
        sizes.disconnect();
        views.take_records();
        views.disconnect();
        drop((resized, crossed));
    });
    create_selector(move || {
        if visible.get() || !playing.is_some_and(|playing| playing.get()) {
            room.get()
        } else {
            Room::default()
        }
    })
}

impl Room {
    pub fn is_empty(self) -> bool {
        self.size.0 < 1.0 || self.size.1 < 1.0
    }

    /// Device pixels to a unit.
    pub fn scale(self) -> f64 {
        self.zoom * self.density
    }
}

#[derive(Clone)]
pub struct Canvas {
    pub element: HtmlCanvasElement,
    pub context: Context,
}

impl Canvas {
    pub fn on(element: HtmlElement) -> Self {
        let element: HtmlCanvasElement = element.unchecked_into();
        Self { context: element.get_context("2d").ok().flatten().unwrap_throw().unchecked_into(), element }
    }

    pub fn detached() -> Self {
        Self::on(document().create_element("canvas").unwrap_throw().unchecked_into())
    }

    /// Clears the canvas for a drawing of `size` units, with `scale` device pixels to each.
    pub fn begin(&self, size: Point, scale: f64) {
        // Browsers refuse to draw on a canvas past some such size.
        let scale = scale.min(16_000.0 / size.0.max(size.1));
        let (width, height) = ((size.0 * scale).round().max(1.0), (size.1 * scale).round().max(1.0));
        if (self.element.width(), self.element.height()) != (width as u32, height as u32) {
            self.element.set_width(width as u32);
            self.element.set_height(height as u32);
        }
        let _ = self.context.set_transform(width / size.0, 0.0, 0.0, height / size.1, 0.0, 0.0);
        self.context.clear_rect(0.0, 0.0, size.0, size.1);
        self.context.set_line_join("round");
        self.context.set_text_baseline("alphabetic");
    }

    fn finish(&self, fill: Option<Color>, stroke: Option<Stroke>) {
        if let Some(fill) = fill {
            self.context.set_fill_style_str(&fill.css());
            self.context.fill();
        }
        if let Some(stroke) = stroke {
            self.pen(stroke);
            self.context.stroke();
        }
    }

    pub fn pen(&self, Stroke { color, width, dashed }: Stroke) {
        self.context.set_stroke_style_str(&color.css());
        self.context.set_line_width(width);
        let dashes = if dashed { js_sys::Array::of2(&5.into(), &4.into()) } else { js_sys::Array::new() };
        let _ = self.context.set_line_dash(&dashes);
    }

    fn label(&self, label: &Label) {
        let (context, (x, y)) = (&self.context, (label.at.0, label.at.1 + 0.35 * label.size));
        context.set_font(&format!(
            "{} {}px Inter, sans-serif",
            if label.bold { 600 } else { 400 },
            label.size
        ));
        context.set_text_align(match label.anchor {
            Anchor::Start => "start",
            Anchor::Middle => "center",
            Anchor::End => "end",
        });
        if let Some(halo) = label.halo {
            self.pen(Stroke::solid(halo, 4.0));
            let _ = context.stroke_text(&label.text, x, y);
        }
        context.set_fill_style_str(&label.color.css());
        let _ = context.fill_text(&label.text, x, y);
    }

    pub fn shape(&self, shape: &Shape) {
        let context = &self.context;
        context.begin_path();
        match shape {
            Shape::Line { points, stroke } => {
                points.iter().for_each(|&(x, y)| context.line_to(x, y));
                self.finish(None, Some(*stroke));
            }
            Shape::Polygon { points, fill, stroke } => {
                points.iter().for_each(|&(x, y)| context.line_to(x, y));
                context.close_path();
                self.finish(Some(*fill), *stroke);
            }
            Shape::Circle { centre, radius, fill, stroke } => {
                let _ = context.arc(centre.0, centre.1, *radius, 0.0, TAU);
                self.finish(Some(*fill), *stroke);
            }
            Shape::Text(label) => self.label(label),
        }
    }

    pub fn paint(&self, drawing: &Drawing, scale: f64) {
        self.begin(drawing.size, scale);
        drawing.shapes.iter().for_each(|shape| self.shape(shape));
    }
}

/// A canvas that fills a box, with `twin` as its text.
pub fn surface(
    playing: Option<Signal<bool>>,
    twin: impl Fn() -> String + 'static,
) -> (El, Canvas, ReadSignal<Room>) {
    let (canvas, element) = node(h("canvas").attr("role", "img").live("aria-label", twin));
    let (host, host_element) = node(h("div.surface").children(canvas));
    (host, Canvas::on(element), room_of(&host_element, playing))
}

/// A chart that is redrawn when a signal that `draw` reads changes.
pub fn chart(
    playing: Option<Signal<bool>>,
    twin: impl Fn() -> String + 'static,
    draw: impl Fn(Point, &Palette) -> Drawing + 'static,
) -> El {
    let ((host, canvas, room), theme) = (surface(playing, twin), Theme::current());
    create_effect(move || {
        let room = room.get();
        if !room.is_empty() {
            canvas.paint(&draw(room.size, theme.palette()), room.scale());
        }
    });
    host
}
