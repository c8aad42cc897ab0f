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
/// <param name="derivative">The formula for the time derivatives.</param>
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

    private readonly Dictionary<FieldName, LinearisedTransport> transports = [];

    public CoupledEquations Equations => equations;

    public MaterialTable Table { get; } = new(equations.Laws, equations.Layer, state);

    public TimeDerivative Derivative => derivative;

    /// <summary>Any law may depend on the first. The others count only once they have been read.</summary>
    public IEnumerable<Variable> Variables =>
        control is null
            ? Enum.GetValues<Input>().Where(input => input != Input.Control).SelectMany(VariablesOf)
            : [Input.Control, Input.LithostaticPressure, Input.LogMeanViscosity];

    public LinearisedMomentum Momentum => field ??= new LinearisedMomentum(this);

    public LinearisedWeight Weight => field ??= new LinearisedWeight(this);

    public LinearisedTransport Transport(FieldName name)
    {
        if (!transports.TryGetValue(name, out var transport))
            transports[name] = transport = new LinearisedTransport(this, equations.TransportOf(name));
        return transport;
    }

    /// <summary>The derivative of the residual of a field's equation, for a test field.</summary>
    public Cotangent OfResidual(Equation equation, Field test)
    {
        var cotangent = new Cotangent(this);
        if (equation is TransportEquation)
            Transport(equation.Unknown).AddResidual(cotangent, test, exchanges: true);
        else if (equation is not KinematicFlow)
            Momentum.AddResidual(cotangent, test);
        return cotangent;
    }

    /// <summary>Makes the factors that precondition the transpose of an equation's own block.</summary>
    public void Factorise(Equation equation)
    {
        if (equation is TransportEquation transport)
            transport.Factorise(Transport(equation.Unknown).Transposed);
        else
            equation.Factorise(Table, derivative, Linearisation.Newton);
    }

    /// <summary>The material and the time derivative with one variable moved up or down, and by how much.</summary>
    public (MaterialTable Table, TimeDerivative Derivative, double Size) Nudge(Variable variable, int sign)
    {
        var (input, name) = variable;
        var size = Share * MagnitudeOf(input, name);
        var table =
            input == Input.Control
                ? Table.Under(control!.LawsWhenShifted(sign * size))
                : Table.Nudged(input, name, sign * size);
        return (table, input == Input.Past ? derivative with { Past = Shifted } : derivative, size);

        Field Shifted(FieldName each) => derivative.Past!(each).Shifted(each == name ? sign * size : 0);
    }

    private IEnumerable<Variable> VariablesOf(Input input) =>
        input is Input.Value or Input.GradientX or Input.GradientY or Input.Past
            ? state.Transported.Select(name => new Variable(input, name))
            : [input];

    private double MagnitudeOf(Input input, FieldName? name)
    {
        var thickness = equations.Layer.Thickness;
        return input switch
        {
            Input.Value => Table.RequireSizeOf(name!),
            Input.GradientX or Input.GradientY => Table.RequireSizeOf(name!) / thickness,
            Input.VelocityX or Input.VelocityY => Speed(),
            Input.StrainRateXX or Input.StrainRateXY or Input.StrainRateYY => Speed() / thickness,
            Input.LithostaticPressure => Table.LithostaticPressure.Magnitude(),
            Input.Past => derivative.Past!(name!) is var past && past.LargestMagnitude > 0
                ? past.Magnitude()
                : derivative.Storage * Table.RoughSizeOf(name!),
            Input.Control => control!.Magnitude,
            _ => 1,
        };

        double Speed() =>
            Math.Max(equations.FlowSize(state), Table.Diffusivity) is var size and > 0 ? size / thickness : 1;
    }
}
