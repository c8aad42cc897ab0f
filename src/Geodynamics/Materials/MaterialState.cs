namespace Geodynamics;

/// <summary>The state of the material at one point, as a law sees it. It is valid during the call alone.</summary>
public readonly partial struct MaterialState
{
    private readonly MaterialTable table;

    // A nested structure would be copied to each law by slow string instructions.
    private readonly double rate,
        rateDerivative;

    internal MaterialState(MaterialTable table, MeshPoint point, Dual strainRate)
    {
        this.table = table;
        Point = point;
        rate = strainRate.Value;
        rateDerivative = strainRate.Derivative;
    }

    /// <summary>The strain rate is found only if the law asks for it.</summary>
    internal MaterialState(MaterialTable table, MeshPoint point)
        : this(table, point, double.NaN) { }

    /// <summary>The branch of a mixture for which the law is asked, or null for all of the material.</summary>
    private Kind? Branch { get; init; }

    /// <summary>The temperature T.</summary>
    public double Temperature
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => table.ReadTemperature().Value(Point);
    }

    /// <summary>The gradient of the temperature.</summary>
    public Vector2D TemperatureGradient => table.Gradient(FieldName.Temperature, Point);

    /// <summary>The velocity.</summary>
    public Vector2D Velocity => table.ReadVelocity().Value(Point);

    /// <summary>The deviatoric strain rate in the plane. Its entry across the plane cancels its trace.</summary>
    public Tensor2D StrainRateTensor => table.StrainRateTensor(Point);

    /// <summary>
    /// The deviatoric stress in the plane, which is 0 outside a flow region. The viscosity cannot read it, since it
    /// makes it.
    /// </summary>
    public Tensor2D DeviatoricStress => table.DeviatoricStress(Point);

    /// <summary>The distance below the highest point of the mesh, against gravity.</summary>
    public double Depth
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => table.Layer.DepthAt(Point.Position);
    }

    /// <summary>
    /// sqrt(ε:ε) of the deviator, with no factor 1/2: it is √2 times the second invariant. It is never less than 1e-30.
    /// The viscosity of an elastic material sees the part that is not elastic, which may be.
    /// </summary>
    public Dual StrainRate
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            double.IsNaN(rate)
                ? table.StrainRate(Point)
                : table.Laws.Readings.StrainRate(new Dual(rate, rateDerivative));
    }

    /// <summary>The weight of the column above, from the model's top, at the present densities.</summary>
    public double LithostaticPressure => table.LithostaticPressureAt(Point);

    /// <summary>
    /// The full pressure if the model <see cref="ConvectionModel.UsesFullPressure"/>, and otherwise the lithostatic
    /// one.
    /// </summary>
    public double Pressure => table.PressureAt(Point, isForViscosity: !double.IsNaN(rate));

    /// <summary>The position.</summary>
    public Vector2D Position => Point.Position;

    /// <summary>The time, which is 0 in a steady state.</summary>
    public double Time => table.Laws.Readings.Time(table.Time);

    /// <summary>The point, which knows its region, and at which fields of your own can be evaluated.</summary>
    public MeshPoint Point { get; }

    internal bool IgnoresYield => table.IgnoresYield;

    internal double CreepFactor => table?.Laws.CreepFactor?.Invoke(this) ?? 1;

    internal Vector2D Gravity => table.Layer.Gravity.Acceleration(Position);

    /// <summary>The force that a change of gravity in time adds to the weight.</summary>
    internal Vector2D ChangeOfWeight => table.WholeDensity(Point) * (table.Gravity(Position) - Gravity);

    internal double ReferenceDensity => ReferenceDensityAt(Depth);

    /// <summary>The depth within the layer, beyond which a curved wall may stray a little.</summary>
    internal double DepthInLayer => Math.Clamp(Depth, 0, table.Layer.Thickness);

    /// <summary>The value of a composition, which the tracers carry or which is one of the model's fields.</summary>
    public double this[Composition composition] => table.ReadComposition(composition).Value(Point);

    /// <summary>Whether the point is in a named region of the mesh.</summary>
    public bool IsIn(string region) => Point.IsIn(region);

    /// <summary>The value of a tensor that the tracers carry.</summary>
    public Tensor2D Tensor(TensorComposition tensor)
    {
        var self = this;
        return tensor.From(component => self[component]);
    }

    /// <summary>The unit normal of a <see cref="TensorComposition.Director"/> that the tracers carry, with either sign.</summary>
    public Vector2D Director(TensorComposition director) => TensorComposition.AxisOf(Tensor(director));

    /// <summary>The fraction of the deeper phase.</summary>
    public double FractionOf(PhaseChange change) => change.At(this).Fraction;

    /// <summary>The same point at another strain rate, which carries its derivative by its own logarithm.</summary>
    internal MaterialState AtStrainRate(double strainRate) =>
        new(table, Point, new Dual(strainRate, strainRate)) { Branch = Branch };

    /// <summary>The share of a composition in the part of the material for which the law is asked, from 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double ShareOf(Composition composition) =>
        Branch is null ? Math.Clamp(this[composition], 0, 1) : table.ShareWithin(Branch, composition, Point);

    /// <summary>The same point, for the part of the material that has a composition, or that lacks it.</summary>
    internal MaterialState Part(Composition composition, bool isInside) =>
        this with
        {
            Branch = Branch?.Within(composition, isInside) ?? composition.Branch(isInside),
        };

    /// <inheritdoc cref="Kind.AsHeirOf"/>
    internal MaterialState AsHeirOf(Composition composition) => this with { Branch = Branch?.AsHeirOf(composition) };

    internal double ReferenceDensityAt(double depth) =>
        table.Laws.ReferenceDensity?.Invoke(Math.Clamp(depth, 0, table.Layer.Thickness))
        ?? (
            table.Laws.IsDimensionless
                ? 1
                : throw new ArgumentException(
                    "A material without a Density, and a phase change with a Clapeyron slope, need the Density of "
                        + "the model's Reference."
                )
        );
}
