//! A level that moves in equal steps.

#[derive(Clone, Copy)]
pub struct Fade {
    value: f64,
    target: f64,
    pub steps_left: u32,
    /// Whether the value `v` is heard as `2v - v²`, which keeps the power of two tracks that cross.
    is_curved: bool,
    /// Whether it is half of a cross-fade, which a pause holds.
    pub is_cross_fade: bool,
}

impl Fade {
    pub const FULL: Self = Self {
        value: 1.0,
        target: 1.0,
        steps_left: 0,
        is_curved: false,
        is_cross_fade: false,
    };

    pub fn rising(steps: u32) -> Self {
        Self {
            value: 0.0,
            target: 1.0,
            steps_left: steps,
            is_curved: true,
            is_cross_fade: true,
        }
    }

    pub fn go_to(&mut self, target: f64, steps: u32) {
        self.target = target;
        self.steps_left = steps;
        if steps == 0 {
            self.value = target;
        }
    }

    /// Heads for silence. A fade that is under way keeps its curve.
    pub fn fall(&mut self, steps: u32, is_cross_fade: bool) {
        if self.value == 1.0 {
            self.is_curved = is_cross_fade;
        }
        self.is_cross_fade = is_cross_fade;
        self.go_to(0.0, steps);
    }

    pub fn step(&mut self, is_paused: bool) {
        if self.steps_left > 0 && !(is_paused && self.is_cross_fade) {
            self.value += (self.target - self.value) / f64::from(self.steps_left);
            self.go_to(self.target, self.steps_left - 1);
        }
    }

    pub fn level(&self) -> f64 {
        if self.is_curved {
            self.value * (2.0 - self.value)
        } else {
            self.value
        }
    }

    /// Whether `fade_out` is, or was, taking it to silence.
    pub fn is_fade_out(&self) -> bool {
        self.target == 0.0 && !self.is_cross_fade
    }

    pub fn is_over(&self) -> bool {
        self.target == 0.0 && self.steps_left == 0
    }
}
