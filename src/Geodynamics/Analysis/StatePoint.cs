namespace Geodynamics;

/// <summary>A state at one point, as a <see cref="Functional"/> sees it. It is valid during the call alone.</summary>
public readonly struct StatePoint
{
    private readonly MaterialTable table;

    internal StatePoint(MaterialTable table, MeshPoint point)
    {
        this.table = table;
        Point = point;
    }

    /// <summary>The temperature.</summary>
    public double Temperature => table.Temperature.Value(Point);

    /// <summary>Its gradient.</summary>
    public Vector2D TemperatureGradient => Material.TemperatureGradient;

    /// <summary>The velocity.</summary>
    public Vector2D Velocity => table.Velocity.Value(Point);

    /// <inheritdoc cref="MaterialState.StrainRateTensor"/>
    public Tensor2D StrainRateTensor => Material.StrainRateTensor;

    /// <summary>sqrt(ε:ε) of the deviator, with no factor 1/2.</summary>
    public double StrainRate => Material.StrainRate.Value;

    /// <summary>The deviatoric stress in the plane, which is 0 where no flow is solved.</summary>
    public Tensor2D DeviatoricStress => Material.DeviatoricStress;

    /// <inheritdoc cref="MaterialState.Pressure"/>
    public double Pressure => Material.Pressure;

    /// <inheritdoc cref="MaterialState.Position"/>
    public Vector2D Position => Point.Position;

    /// <inheritdoc cref="MaterialState.Depth"/>
    public double Depth => Material.Depth;

    /// <inheritdoc cref="MaterialState.Time"/>
    public double Time => Material.Time;

    /// <summary>All that a law would see here, such as the fraction of a phase.</summary>
    public MaterialState Material => new(table, Point);

    /// <summary>The point, at which fields of your own, such as observations, can be evaluated.</summary>
    public MeshPoint Point { get; }

    internal double Conductivity => table.Conductivity(Point);

    /// <summary>The value of a composition.</summary>
    public double this[Composition composition] => Material[composition];

    /// <summary>The value of one of the model's fields.</summary>
    public double this[TransportedField field] => Material[field];

    /// <summary>The value of one of the model's scalars.</summary>
    public double this[ScalarUnknown scalar] => Material[scalar];

    /// <inheritdoc cref="MaterialState.GradientOf"/>
    public Vector2D GradientOf(TransportedField field) => Material.GradientOf(field);

    /// <inheritdoc cref="MaterialState.IsIn"/>
    public bool IsIn(string region) => Point.IsIn(region);
}
