//! Objects: bodies of three types move in a box, and each frame sorts them into a fresh search tree.

const SCALE: i32 = 2500;

struct Dice(i32);

impl Dice {
    fn draw(&mut self, bound: i32) -> i32 {
        self.0 = self.0.wrapping_mul(1103515245).wrapping_add(12345);
        ((self.0 >> 8) & 0x7FFFFF) % bound
    }
}

trait Shape {
    fn reach(&self) -> f64;
}

struct Point;
struct Ball(f64);
struct Brick(f64, f64);

impl Shape for Point {
    fn reach(&self) -> f64 {
        1.0
    }
}

impl Shape for Ball {
    fn reach(&self) -> f64 {
        self.0
    }
}

impl Shape for Brick {
    fn reach(&self) -> f64 {
        (self.0 + self.1) / 4.0
    }
}

struct Body {
    x: f64,
    y: f64,
    dx: f64,
    dy: f64,
    bounces: i32,
    shape: Box<dyn Shape>,
}

impl Body {
    fn new(dice: &mut Dice, shape: Box<dyn Shape>) -> Body {
        let [x, y] = [(); 2].map(|()| f64::from(dice.draw(1000)));
        let [dx, dy] = [(); 2].map(|()| f64::from(dice.draw(17) - 8));
        Body { x, y, dx, dy, bounces: 0, shape }
    }

    fn advance(&mut self, seconds: f64) {
        let reach = self.shape.reach();
        self.x += self.dx * seconds;
        self.y += self.dy * seconds;
        if self.x < reach || self.x > 1000.0 - reach {
            self.dx = -self.dx;
            self.bounces += 1;
        }
        if self.y < reach || self.y > 1000.0 - reach {
            self.dy = -self.dy;
            self.bounces += 1;
        }
    }
}

struct Node {
    rank: i32,
    lower: Option<Box<Node>>,
    higher: Option<Box<Node>>,
}

impl Node {
    fn new(rank: i32) -> Box<Node> {
        Box::new(Node { rank, lower: None, higher: None })
    }

    fn total_depth(&self, depth: i32) -> i32 {
        let below = |node: &Option<Box<Node>>| node.as_ref().map_or(0, |node| node.total_depth(depth + 1));
        depth + below(&self.lower) + below(&self.higher)
    }
}

fn plant(mut node: &mut Node, rank: i32) {
    while rank != node.rank {
        let side = if rank < node.rank { &mut node.lower } else { &mut node.higher };
        node = side.get_or_insert_with(|| Node::new(rank));
    }
}

fn main() {
    let mut dice = Dice(7);
    let mut bodies: Vec<Body> = (0..900)
        .map(|n| {
            let shape: Box<dyn Shape> = match n % 3 {
                0 => Box::new(Point),
                1 => Box::new(Ball(f64::from(n % 7 + 1))),
                _ => Box::new(Brick(f64::from(n % 5 + 1), f64::from(n % 11 + 1))),
            };
            Body::new(&mut dice, shape)
        })
        .collect();

    let mut depths = 0;
    for _ in 0..SCALE {
        for _ in 0..8 {
            bodies.iter_mut().for_each(|body| body.advance(0.125));
        }
        let mut root = Node::new(1000);
        bodies.iter().for_each(|body| plant(&mut root, (body.x + body.y).floor() as i32));
        depths += root.total_depth(0);
    }
    println!("depths {depths}, bounces {}", bodies.iter().map(|body| body.bounces).sum::<i32>());
}
