namespace Geodynamics;

// The lithostatic pressure, which is found when a law first asks for it.
internal sealed partial class MaterialTable
{
    // A density that depends on the pressure is iterated. Each round gains a factor of the layer's compression or more.
    private const double PressureTolerance = 1e-11;
    private const int MostPressureRounds = 100;

    private Field? lithostatic;
    private Field? excessLithostatic;
    private object? pressureGate;

    public Field LithostaticPressure => lithostatic ?? Once(ref lithostatic, FindLithostaticPressure);

    /// <summary>
    /// The same less the weight of the reference density, as tractions are, and over the weight m of the pressure.
    /// Where the pressure has buoyancy, it is P/m whose gradient is the excess density's weight over m. A model has
    /// one weight, so the first result is kept.
    /// </summary>
    public Field ExcessLithostaticPressureOver(Func<Vector2D, double> weight) =>
        excessLithostatic
        ?? Once(ref excessLithostatic, () =>
            Weigh(
                point => ExcessWeighed(point) / weight(point.Position),
                top => -BackgroundPressureOnTop(top) / weight(top)
            )
        );

    /// <summary>The pressure that the flow's own leaves out, or null for none.</summary>
    public Field? BackgroundPressure() =>
        Laws.BackgroundDensity is { } density ? Layer.Hydrostatic.OfReference(density, Temperature.Space.Degree) : null;

    public double BackgroundPressureOnTop(Vector2D position) =>
        Laws.BackgroundDensity is { } density ? Layer.Hydrostatic.OfReferenceOnTop(density, position) : 0;

    /// <summary>What laws see as the pressure.</summary>
    public Field Pressure => Snapshot.Pressure ?? LithostaticPressure;

    /// <summary>Once a law other than the viscosity has read the full pressure, no column outlives the flow.</summary>
    public double PressureAt(MeshPoint point, bool isForViscosity)
    {
        if (Snapshot.Pressure is not { } full)
            return LithostaticPressureAt(point);
        if (!isForViscosity)
            NoteFlow();
        return full.Value(point);
    }

    public double LithostaticPressureAt(MeshPoint point) =>
        Read(Input.LithostaticPressure) + Origin.LithostaticPressure.Value(point);

    /// <summary>A law may ask from any thread. The one that works must not help with others' loops, which would ask
    /// again.
    /// </summary>
    private T Once<T>(ref T? part, Func<T> find)
        where T : class
    {
        using var alone = Parallelism.Limit(1);
        return LazyInitializer.EnsureInitialized(ref part, ref pressureGate, find);
    }

    private Field Weigh(Func<MeshPoint, double> density, Func<Vector2D, double>? onTop = null) =>
        Layer.Hydrostatic.Of(density, Temperature.Space.Degree, onTop);

    public double ExcessDensity(MeshPoint point) => Laws.ExcessDensity is { } law ? Evaluate(law, point) : 0;

    public double WholeDensity(MeshPoint point) =>
        ExcessDensity(point) + (Laws.BackgroundDensity?.Invoke(new MaterialState(this, point).DepthInLayer) ?? 0);

    /// <summary>The excess density that would give a column its present weight, were gravity not to change.</summary>
    public double ExcessWeighed(MeshPoint point) => ExcessDensity(point) + DensityOfChange(point);

    private double WholeWeighed(MeshPoint point) => WholeDensity(point) + DensityOfChange(point);

    private double DensityOfChange(MeshPoint point)
    {
        if (Layer.Gravity.Variation is null)
            return 0;

        var constant = Layer.Gravity.Acceleration(point.Position);
        var change = new MaterialState(this, point).ChangeOfWeight;
        return constant == default ? 0 : change.Dot(constant) / constant.LengthSquared;
    }

    private Field FindLithostaticPressure()
    {
        var pressure = Field.Zero(Temperature.Space);
        var test = new ConvergenceTest(PressureTolerance);
        while (test.History.Count < MostPressureRounds)
        {
            var trial = new MaterialTable(Laws, Layer, Snapshot) { lithostatic = pressure };
            var next = Weigh(trial.WholeWeighed);
            hasReadFlow |= trial.hasReadFlow;
            hasReadFields |= trial.hasReadFields;
            if (!trial.HasRead(Input.LithostaticPressure) || next.LargestMagnitude == 0)
                return next;
            test.Record(
                new Defect("the pressure", (next - pressure.In(next.Space)).LargestMagnitude / next.LargestMagnitude)
            );
            if (test.IsMet)
                return next;
            pressure = next;
        }
        throw test.Failure("The lithostatic pressure and the density that depends on it did not settle.");
    }
}
