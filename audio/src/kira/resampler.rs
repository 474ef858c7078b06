//! Converts the player's rate to kira's, by cubic Hermite interpolation.

use kira::{Frame, interpolate_frame};

/// At a step of 1 it gives its input exactly, with no delay.
pub(super) struct Resampler {
    /// The output lies between the second and the third of these.
    window: [Frame; 4],
    /// The place of the next output, in input frames after the second of the window.
    position: f64,
}

impl Resampler {
    pub fn new() -> Self {
        Self {
            window: [Frame::ZERO; 4],
            // Three frames are read first, which brings the first to the second place.
            position: 3.0,
        }
    }

    /// The next output frame. `step` is the input frames for each output frame.
    pub fn next(&mut self, step: f64, mut read: impl FnMut() -> Frame) -> Frame {
        while self.position >= 1.0 {
            let [_, previous, current, next] = self.window;
            self.window = [previous, current, next, read()];
            self.position -= 1.0;
        }
        let [previous, current, next, after] = self.window;
        let frame = interpolate_frame(previous, current, next, after, self.position as f32);
        self.position += step;
        frame
    }
}
