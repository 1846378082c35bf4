// Objects with Float fields in an array, and small objects made for each step of the arithmetic.
use std::hint::black_box;

#[derive(Clone, Copy)]
struct Vector(f64, f64, f64);

impl Vector {
    fn plus(self, other: Vector) -> Vector {
        Vector(self.0 + other.0, self.1 + other.1, self.2 + other.2)
    }

    fn minus(self, other: Vector) -> Vector {
        Vector(self.0 - other.0, self.1 - other.1, self.2 - other.2)
    }

    fn times(self, factor: f64) -> Vector {
        Vector(self.0 * factor, self.1 * factor, self.2 * factor)
    }

    fn dot(self, other: Vector) -> f64 {
        self.0 * other.0 + self.1 * other.1 + self.2 * other.2
    }
}

struct Body {
    place: Vector,
    speed: Vector,
    mass: f64,
}

fn advance(bodies: &mut [Body], time: f64) {
    for body in 0..bodies.len() {
        for other in (0..bodies.len()).filter(|&other| other != body) {
            let apart = bodies[other].place.minus(bodies[body].place);
            let square = apart.dot(apart) + 0.5;
            let pull = apart.times(time * bodies[other].mass / (square * square.sqrt()));
            bodies[body].speed = bodies[body].speed.plus(pull);
        }
    }
    for body in bodies {
        body.place = body.place.plus(body.speed.times(time));
    }
}

fn main() {
    let body = |n: i64| Body {
        place: Vector((n % 3) as f64, (n % 5) as f64, n as f64),
        speed: Vector(0.0, 0.0, 0.0),
        mass: (1 + n % 4) as f64,
    };
    let mut bodies: Vec<Body> = (0..black_box(20)).map(body).collect();
    for _ in 0..black_box(50_000) {
        advance(&mut bodies, 0.001);
    }
    let energy: f64 = bodies.iter().map(|body| body.mass * body.speed.dot(body.speed) / 2.0).sum();
    println!("{energy:?}");
}
