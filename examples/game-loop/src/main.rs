//! Rust moves, collides and draws the entities. Squirrel decides what they do.
#![deny(warnings)]
#![forbid(unsafe_code)]

use rustward_runtime::squirrel::{Class, Error, Iter, Members, Object};
use std::cell::RefCell;
use std::rc::Rc;

rustward_runtime::script_mod!(entities);

const WIDTH: usize = 12;

struct Body {
    symbol: char,
    place: usize,
}

impl Body {
    fn new(symbol: &str, place: usize) -> Result<Body, String> {
        let symbol = symbol.parse().map_err(|_| format!("`{symbol}` is not one character"))?;
        if place < WIDTH { Ok(Body { symbol, place }) } else { Err("outside the world".into()) }
    }

    fn walk(&mut self, steps: isize) {
        self.place = self.place.saturating_add_signed(steps).min(WIDTH - 1);
    }
}

impl Class for Body {
    const NAME: &str = "Body";

    fn define(members: &mut Members<Body>) {
        members
            .constructor(Body::new)
            .method("walk", Body::walk)
            .method("place", |body: &Body| body.place);
    }
}

struct Entity {
    script: Object,
    body: Rc<RefCell<Body>>,
    behaviour: Iter<()>,
}

impl Entity {
    fn new(script: Object) -> Result<Entity, Error> {
        let behaviour = script.call_method::<Object>("behave", ())?.iter();
        Ok(Entity { body: script.get("body")?, behaviour, script })
    }

    fn place(&self) -> usize {
        self.body.borrow().place
    }
}

/// Gives the entities that are still in the game.
fn update(entities: Vec<Entity>) -> Result<Vec<Entity>, Error> {
    let mut alive = Vec::new();
    for mut entity in entities {
        if entity.behaviour.next().transpose()?.is_some() {
            alive.push(entity);
        }
    }
    Ok(alive)
}

fn collide(entities: &[Entity]) -> Result<(), Error> {
    for (index, one) in entities.iter().enumerate() {
        for other in entities[..index].iter().filter(|other| other.place() == one.place()) {
            one.script.call_method::<()>("meet", (&other.script,))?;
            other.script.call_method::<()>("meet", (&one.script,))?;
        }
    }
    Ok(())
}

fn draw(entities: &[Entity]) -> String {
    let mut row = ['.'; WIDTH];
    for entity in entities.iter().rev() {
        row[entity.place()] = entity.body.borrow().symbol;
    }
    String::from_iter(row)
}

fn main() -> Result<(), Error> {
    let news = Rc::new(RefCell::new(Vec::new()));
    let game = entities::instance();
    game.register_class::<Body>();
    game.register("announce", {
        let news = news.clone();
        move |text: String| news.borrow_mut().push(text)
    });
    game.run()?;

    let spawned: Vec<Object> = game.call("spawn", (WIDTH,))?;
    let mut entities = spawned.into_iter().map(Entity::new).collect::<Result<Vec<_>, _>>()?;
    while !entities.is_empty() {
        entities = update(entities)?;
        collide(&entities)?;
        let line = format!("{} {}", draw(&entities), news.take().join("; "));
        println!("{}", line.trim_end());
    }
    Ok(())
}
