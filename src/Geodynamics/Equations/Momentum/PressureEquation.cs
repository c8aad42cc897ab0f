namespace Geodynamics;

/// <summary>
/// The full pressure as laws read it: that of the flow, made continuous, plus the weight of the reference.
/// </summary>
internal sealed class PressureEquation(MomentumEquation momentum, Layer layer, int degree, string top)
    : Equation("pressure", FieldName.Pressure)
{
    private Field? background;

    public override FunctionSpace Space { get; } = FunctionSpace.Continuous(layer.Mesh, Math.Max(1, degree - 2));

    public override bool ChangesInTime => false;

    public override bool HasFactors => false;

    public override Field Initial() => Field.Zero(Space);

    public override Field Adopt(Field field) => field.TransferTo(Space);

    public override void Analyse() { }

    public override void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation) { }

    public override Field Correct(MaterialTable table, TimeDerivative derivative, Linearisation linearisation)
    {
        background ??= Field.Interpolate(Space, point => Background(table, point.Position));
        return background + momentum.SmoothPressure(table, top).TransferTo(Space);
    }

    public override Field Constrain(MaterialTable table) => table.Pressure;

    public override double[] Residual(MaterialTable table, TimeDerivative derivative) =>
        (Correct(table, derivative, Linearisation.Previous) - table.Pressure).Coefficients.ToArray();

    public override Field Respond(ReadOnlySpan<double> load) => new(Space, load);

    public override double[] Magnitudes(MaterialTable table) => [table.Pressure.Magnitude()];

    public override double Staleness(FactorOrigin origin, MaterialTable table, double storage) => 1;

    public override void Dispose() { }

    private double Background(MaterialTable table, Vector2D position) =>
        momentum.Conditions.Surface?.Background(table, position)
        ?? (table.Laws.ReferenceDensity is { } density ? layer.Weigh(density, position) : 0);
}
