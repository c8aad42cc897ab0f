namespace Geodynamics;

/// <summary>What kept a time step from being longer.</summary>
public enum StepLimit
{
    /// <summary>The <see cref="TimeStepping.Accuracy"/>. The report names the part with the largest error.</summary>
    Accuracy,

    /// <summary>The <see cref="TimeStepping.Courant"/> number.</summary>
    Courant,

    /// <summary>The <see cref="TimeStepping.MaximumStep"/>.</summary>
    MaximumStep,

    /// <summary>The <see cref="TimeStepping.FixedStep"/>.</summary>
    FixedStep,

    /// <summary>The <see cref="TimeStepping.EndTime"/>, on which this step or the next one ends.</summary>
    EndTime,

    /// <summary>
    /// One of the <see cref="TimeStepping.Events"/>, a knot of a table, or a jump or a pulse in something that reads
    /// the time.
    /// </summary>
    Event,

    /// <summary>The length of the last step, which may at most double. A first step has the model's own time scale.</summary>
    Growth,

    /// <summary>A solve failed in a longer step, which may have been a <see cref="TimeStepping.FixedStep"/>.</summary>
    Failure,
}
