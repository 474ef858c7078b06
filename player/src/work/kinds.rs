//! The kinds of work that are counted.

/// Declares [`Work`], and the list of its variants.
macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Something that the player does in a nearly constant number of cycles. Its cycles are only
        /// those that no other kind accounts for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Work {
            $($(#[$doc])* $name,)*
        }

        impl Work {
            /// Every kind, in the order of its discriminant.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

kinds! {
    // The render loop and the output stage.
    /// A part of a block in which nothing is due.
    Segment,
    /// A voice, idle or not, that a segment visits.
    SegmentVoice,
    /// An update of the fades, every 64 samples.
    ControlStep,
    /// A frame of output. It is counted once the voices of its segment have been rendered.
    Frame,
    /// A frame to which the integrator adds the per-sample oscillators itself.
    PcmFrame,
    /// A frame that is read from the pan buses too.
    PannedFrame,
    /// A sample of a pan bus that is integrated.
    PanBusSample,
    /// A sample over the meter's peak or the knee of the soft clip, which leaves the fast loop.
    LoudSample,
    /// A sample over that knee.
    ClippedSample,
    /// A sample that the peak meter reads.
    MeteredSample,

    // The sequencer.
    /// A step of the playhead.
    PlayheadStep,
    /// A held note that such a step looks at.
    HeldNote,
    /// A wait for the next tick at which something happens.
    Wait,
    /// A stream that is visited for a wait.
    WaitStream,
    /// A voice that is visited for a wait.
    WaitVoice,
    /// An operation of a stream.
    Operation,
    /// A note template that is passed over to reach another.
    SkippedTemplate,
    /// A number that is read from the blob.
    Varint,
    /// A byte of it after the first.
    VarintByte,
    /// An instrument or a sample that is passed over to reach another.
    SkippedRecord,
    /// A drum of a kit that is passed over to reach another.
    SkippedDrum,
    /// A patch that is decoded.
    Patch,
    /// A bit of its masks that is tested.
    PatchBit,
    /// A byte of its values.
    PatchByte,
    /// A voice that is given the game's controls.
    ControlledVoice,

    // The start of a note.
    /// A note that is given a voice.
    Note,
    /// A voice that is considered for it.
    SearchedVoice,
    /// A voice that is added to those in use.
    NewVoice,
    /// A note that starts its oscillators.
    OscillatorsStart,
    /// A note that starts its wavetable.
    WavetableStart,
    /// A wavetable whose last sample is rendered to avoid a click.
    ReplacedWavetable,
    /// An edge oscillator that is started.
    EdgeStart,
    /// A recorded sample that is looked up.
    SamplerStart,

    // Envelope steps and modulation.
    /// An envelope step of a voice with oscillators.
    OscillatorsStep,
    /// An edge oscillator in such a step.
    EdgeStep,
    /// An envelope step of a wavetable voice.
    WavetableStep,
    /// A look at whether its brightness or its register has moved.
    TimbreCheck,
    /// A voice that is checked for an inaudible tail.
    TailCheck,
    /// A stage of an envelope that is divided into steps.
    Stage,
    /// A doubling of the length of its steps.
    StageHalving,
    /// A note that is released.
    Release,
    /// An update of a note's modulation.
    Modulation,
    /// A value of the low-frequency oscillator.
    Lfo,
    /// A value of a sweep.
    Sweep,
    /// A choice of the note of an arpeggio.
    Arpeggio,
    /// A value of a note's ramps.
    RampPoint,
    /// A row of them that is read.
    RampRow,
    /// A change of an edge oscillator's pitch.
    EdgeTuning,
    /// A change of a per-sample oscillator's pitch.
    PcmTuning,
    /// The more that it takes for FM.
    FmTuning,
    /// A change of a wavetable's pitch.
    WavetableTuning,
    /// A value of an FM modulator's envelope.
    FmEnvelope,
    /// A look at whether a filter's cutoff has moved.
    FilterCheck,
    /// A new set of coefficients for it.
    FilterTuning,
    /// A cycle that is blended from stored tables.
    Blend,
    /// A value of those tables.
    BlendedValue,
    /// A value that comes from two registers.
    BlendedUpperValue,
    /// A copy that repeats a short cycle.
    CycleCopy,

    // Arithmetic that the Cortex-M0+ does in software.
    /// A division of a note's age by a time.
    Progress,
    /// A division with a 64-bit quotient.
    LongDivision,
    /// A value of an exponential decay.
    Decay,
    /// A scaling by a musical interval.
    Interval,
    /// A logarithm.
    Logarithm,

    // The voices.
    /// A voice with oscillators in one segment.
    OscillatorsSegment,
    /// A part of that segment between envelope steps.
    OscillatorsRun,
    /// An edge oscillator in such a run.
    EdgeRun,
    /// A run in which a pulse or a saw has a step.
    StepLoop,
    /// One of those steps.
    Step,
    /// A run in which a triangle has a corner.
    CornerLoop,
    /// One of those corners.
    Corner,
    /// A run in which noise is clocked.
    NoiseLoop,
    /// One of those clocks.
    NoiseClock,
    /// A clock that flips the output.
    NoiseStep,
    /// A run of a sine.
    SineRun,
    /// A sample of it.
    SineSample,
    /// A run of FM with two sines.
    SineFmRun,
    /// A sample of it.
    SineFmSample,
    /// A run of any other FM.
    GeneralFmRun,
    /// A sample of it.
    GeneralFmSample,
    /// A run of an 8-bit recording.
    BytesRun,
    /// A sample of it.
    BytesSample,
    /// A step across the end of that recording.
    SampleSeam,
    /// A run of an ADPCM recording.
    AdpcmRun,
    /// A sample of it.
    AdpcmSample,
    /// A stored value that is decoded for it.
    AdpcmCode,
    /// A filtered voice in one segment.
    FilterRun,
    /// A sample of it.
    FilterSample,
    /// A filtered note that ends inside a segment.
    FilterEnd,
    /// A sum of per-sample oscillators that is differenced.
    Flush,
    /// A sample of that sum.
    FlushedSample,
    /// A panned voice with oscillators in one segment.
    PannedSegment,
    /// A delta of it.
    PannedDelta,
    /// A delta of it that is not zero.
    PannedEdge,
    /// A look at whether a voice's pan must move.
    PanMove,
    /// A wavetable voice in one segment.
    WavetableSegment,
    /// A part of that segment between envelope steps.
    WavetableRun,
    /// A reading of a cycle at one frequency.
    CycleRun,
    /// A sample of it.
    CycleSample,
    /// The same for a panned voice.
    PannedCycleRun,
    /// A sample of it.
    PannedCycleSample,
    /// A random frequency for a noisy wavetable.
    NoiseDraw,
}
