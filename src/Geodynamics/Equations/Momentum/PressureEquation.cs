namespace Geodynamics;

/// <summary>The full pressure as laws read it: that of the flow plus the weight of the reference, made continuous.</summary>
internal sealed class PressureEquation(MomentumEquation momentum, Layer layer, int degree, string top)
    : Equation("pressure", FieldName.Pressure)
{
    private Field? background;

    public override FunctionSpace Space { get; } = FunctionSpace.Continuous(layer.Mesh, Math.Max(1, degree - 2));

    public override Field Initial() => Field.Zero(Space);

    public override Field Adopt(Field field) => field.TransferTo(Space);

    public override (Field Result, Defect Defect) Correct(
        MaterialTable table,
        TimeDerivative derivative,
        Linearisation linearisation
    ) => (Balancing(table), new Defect("the pressure", Change: 0));

    public override Field Constrain(MaterialTable table) => table.Pressure;

    public override double[] Residual(MaterialTable table, TimeDerivative derivative) =>
        (Balancing(table) - table.Pressure).Values;

    public override Field ApplyPreconditioner(ReadOnlySpan<double> load) => new(Space, load);

    public override double[] Magnitudes(MaterialTable table) => [table.Pressure.Magnitude()];

    public override void Dispose() { }

    /// <summary>The pressure that best balances a table's flow.</summary>
    public Field Balancing(MaterialTable table) =>
        momentum.SmoothPressure(table, top, background ??= table.BackgroundPressure()).In(Space);
}
