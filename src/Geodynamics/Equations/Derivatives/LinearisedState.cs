namespace Geodynamics;

/// <summary>A field that a model's laws read, with the laws for that field plus any constant.</summary>
internal sealed record ControlField(Field Field, Func<double, MaterialLaws> LawsWhenShifted, double? Scale)
{
    // A smaller share of the largest value would lose a difference there to round-off.
    private const double LeastShare = 1e-3;

    /// <summary>
    /// A size for differences. A field of one sign may span decades, and its small values must survive.
    /// </summary>
    public double Magnitude =>
        Scale is { } given ? given
        : Field.HasOneSign()
            ? Math.Max(LeastShare * Field.LargestMagnitude, Math.Min(Math.Abs(Field.Minimum), Math.Abs(Field.Maximum)))
        : Field.LargestMagnitude > 0 ? Field.LargestMagnitude
        : 1;
}

/// <summary>
/// The transposed Jacobian of the coupled equations at one state, applied without a matrix. Its parts are made when
/// first needed.
/// </summary>
/// <param name="equations">The equations.</param>
/// <param name="state">Where they are linearised.</param>
/// <param name="derivative">The formula for the temperature's time derivative.</param>
/// <param name="control">If given, the derivatives are by this field, in place of the state's own.</param>
internal sealed class LinearisedState(
    CoupledEquations equations,
    Snapshot state,
    TimeDerivative derivative,
    ControlField? control = null
)
{
    // A central difference over this share of an input loses five digits to round-off, and keeps about nine.
    private const double Share = 1e-5;

    public CoupledEquations Equations => equations;

    public MaterialTable Table { get; } = new(equations.Laws, equations.Layer, state);

    public TimeDerivative Derivative => derivative;

    /// <summary>Any law may depend on the first. The others count only once they have been read.</summary>
    public IEnumerable<Input> Inputs =>
        control is null
            ? Enum.GetValues<Input>().Where(input => input != Input.Control)
            : [Input.Control, Input.LithostaticPressure, Input.LogMeanViscosity];

    public LinearisedMomentum Momentum => field ??= new LinearisedMomentum(this);

    public LinearisedHeat Heat => field ??= new LinearisedHeat(this);

    public LinearisedWeight Weight => field ??= new LinearisedWeight(this);

    /// <summary>The derivative of an equation's residual for a test field.</summary>
    public Cotangent OfResidual(Equation equation, Field test)
    {
        var cotangent = new Cotangent(this);
        if (equation == equations.Momentum)
            Momentum.AddResidual(cotangent, test);
        else
            HeatOf(equation).AddResidual(cotangent, test, exchanges: true);
        return cotangent;
    }

    /// <summary>Makes the factors that precondition the transpose of an equation's own block.</summary>
    public void Factorise(Equation equation)
    {
        if (equation == equations.Momentum)
            equation.Factorise(Table, derivative, Linearisation.Newton);
        else
            equations.Heat.Factorise(HeatOf(equation).Transposed);
    }

    /// <summary>The material and the time derivative with one input moved up or down, and by how much.</summary>
    public (MaterialTable Table, TimeDerivative Derivative, double Size) Nudge(Input input, int sign)
    {
        var size = Share * MagnitudeOf(input);
        var table =
            input == Input.Control
                ? Table.Under(control!.LawsWhenShifted(sign * size))
                : Table.Nudged(input, sign * size);
        return (
            table,
            input == Input.Past ? derivative with { Past = derivative.Past!.Shifted(sign * size) } : derivative,
            size
        );
    }

    private LinearisedHeat HeatOf(Equation equation) =>
        equation == equations.Heat
            ? Heat
            : throw new NotSupportedException($"The equation '{equation.Name}' has no adjoint.");

    private double MagnitudeOf(Input input) =>
        input switch
        {
            Input.Temperature => state.Temperature.Magnitude(),
            Input.TemperatureGradientX or Input.TemperatureGradientY => state.Temperature.Magnitude()
                / equations.Layer.Thickness,
            Input.VelocityX or Input.VelocityY => Math.Max(equations.Momentum.Size(state.Flow), Table.Diffusivity)
                is var size
                    and > 0
                ? size / equations.Layer.Thickness
                : 1,
            Input.LithostaticPressure => Table.LithostaticPressure.Magnitude(),
            Input.Past => derivative.Past!.Magnitude(),
            Input.Control => control!.Magnitude,
            _ => 1,
        };
}
