namespace Geodynamics;

/// <summary>A number in a model: its present value, and the model for any other. Immutable.</summary>
public sealed partial class ModelParameter
{
    // The default step of a central difference, as a share of the value.
    private const double Share = 1e-5;

    // A second difference may be this share of the first, and this share of the functional.
    private const double LargestBend = 0.01;
    private const double RoundOff = 1e-8;

    // The step may be cut by this factor, twice.
    private const double Cut = 30;

    private readonly Func<double, ConvectionModel> model;

    /// <summary>Describes a parameter.</summary>
    /// <param name="value">Its present value.</param>
    /// <param name="model">
    /// The model for a value, such as <c>rayleigh => model with { Rayleigh = rayleigh }</c>.
    /// </param>
    public ModelParameter(double value, Func<double, ConvectionModel> model)
    {
        Value = Require.Finite(value, nameof(value));
        this.model = model ?? throw new ArgumentNullException(nameof(model));
    }

    /// <summary>The present value.</summary>
    public double Value { get; }

    /// <summary>
    /// A change over which the model changes noticeably. Derivatives take differences over 1e-5 of it. By default it is
    /// the value's size, so a value of 0 needs it set.
    /// </summary>
    public double Scale
    {
        get => field > 0 ? field : Math.Abs(Value);
        init => field = Require.Positive(value);
    }

    private double Refinement { get; init; } = 1;

    internal double Step =>
        Scale > 0
            ? Share * Scale / Refinement
            : throw new InvalidOperationException("A parameter of 0 has no size to go by. Set its Scale.");

    /// <summary>The models just below and just above the value.</summary>
    internal ModelVariant[] Around(ModelVariant present) =>
        [present.Vary(model(Value - Step)), present.Vary(model(Value + Step))];

    /// <summary>The slope of a number from its values for those models, or null if the present one is not between.</summary>
    internal double? Slope(double below, double present, double above) =>
        Math.Abs(above + below - 2 * present)
        <= LargestBend * Math.Abs(above - below) + RoundOff / Refinement * Math.Abs(present)
            ? (above - below) / (2 * Step)
            : null;

    /// <summary>The same with a shorter step. A smooth number bends less over that, while a jump or a kink remains.</summary>
    internal ModelParameter Finer() =>
        Refinement < Cut * Cut
            ? new ModelParameter(Value, model) { Scale = Scale, Refinement = Cut * Refinement }
            : throw new ArgumentException(
                Invariant($"The parameter's model at {Value} is not the one that was solved, or is not smooth ")
                    + Invariant($"there on the scale {Scale}.")
            );
}
