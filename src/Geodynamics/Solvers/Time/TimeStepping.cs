namespace Geodynamics;

/// <summary>Settings of <see cref="ConvectionModel.Evolve"/>.</summary>
public sealed class TimeStepping
{
    private const double DefaultAccuracy = 1e-4;
    private const double DefaultTolerance = 1e-6;

    // Beyond this, the solves cannot be told from their rounding errors.
    private const double TightestAccuracy = 1e-10;

    // The errors of the solves must not be taken for those of the steps.
    private const double AccuracyPerTolerance = 100;

    private readonly double? accuracy;
    private readonly double? tolerance;

    /// <summary>
    /// The relative error that one step may add, from 1e-10 and below 1. Each part of the model is measured on its own
    /// scale, such as the range of the temperature, and a step with a larger error is taken again. The default is 1e-4,
    /// or 100 times a looser <see cref="Tolerance"/>.
    /// </summary>
    public double Accuracy
    {
        get => accuracy ?? Math.Max(DefaultAccuracy, AccuracyPerTolerance * (tolerance ?? 0));
        init => accuracy = Require.That(value is >= TightestAccuracy and < 1, value, "be at least 1e-10 and below 1");
    }

    /// <summary>
    /// Times at which a law or a boundary condition jumps or bends, in any order. A step ends on each, under the values
    /// from just before it, and the next starts afresh. By default there are none.
    /// </summary>
    public IReadOnlyList<double> Events
    {
        get;
        init => field = [.. value.Select(time => Require.Finite(time, "time of an event")).Order()];
    } = [];

    /// <summary>The largest share of a cell that the flow crosses in one step. The default is 1.</summary>
    public double Courant
    {
        get;
        init => field = Require.AboveZero(value);
    } = 1;

    /// <summary>The longest step. By default there is no limit.</summary>
    public double MaximumStep
    {
        get;
        init => field = Require.AboveZero(value);
    } = double.PositiveInfinity;

    /// <summary>
    /// A constant step, whose error is reported but not limited. By default each is chosen for the <see cref="Accuracy"/>.
    /// </summary>
    public double? FixedStep
    {
        get;
        init => field = value is { } step ? Require.AboveZero(step) : null;
    }

    /// <summary>The time at which the states end, exactly. By default they never do.</summary>
    public double EndTime
    {
        get;
        init => field = Require.That(!double.IsNaN(value), value, "be a number");
    } = double.PositiveInfinity;

    /// <summary>
    /// The relative change at which the solves of a step stop. The default is 1e-6, or a hundredth of a tighter
    /// <see cref="Accuracy"/>.
    /// </summary>
    public double Tolerance
    {
        get => tolerance ?? Math.Min(DefaultTolerance, (accuracy ?? 1) / AccuracyPerTolerance);
        init => tolerance = Require.AboveZero(value);
    }

    /// <summary>
    /// The share by which the mass in a composition's field may differ from that on its tracers. A run that strays further
    /// ends with a message. By default it is not checked.
    /// </summary>
    public double? MassTolerance
    {
        get;
        init => field = value is { } share ? Require.Positive(share) : null;
    }

    /// <summary>How tracers move. The default is of third order.</summary>
    public RungeKutta TracerMethod { get; init; } = RungeKutta.Third;

    internal void Validate()
    {
        if (FixedStep is double.PositiveInfinity && EndTime is double.PositiveInfinity)
            throw new ArgumentException($"An infinite {nameof(FixedStep)} needs an {nameof(EndTime)}.");
        if (tolerance >= accuracy)
            throw new ArgumentException(
                Invariant(
                    $"An {nameof(Accuracy)} of {Accuracy} needs solves with a smaller {nameof(Tolerance)} than {Tolerance}."
                )
            );
    }
}
