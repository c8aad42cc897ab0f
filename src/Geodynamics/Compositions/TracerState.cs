namespace Geodynamics;

/// <summary>
/// A tracer and the material around it, as a composition's rate or rule sees them.
/// It is valid during the call alone.
/// </summary>
public readonly partial struct TracerState
{
    private readonly Surroundings surroundings;
    private readonly Composition[] carried;
    private readonly double[] values;
    private readonly Location location;
    private readonly int own;

    internal TracerState(
        Surroundings surroundings,
        Composition[] carried,
        double[] values,
        Location location,
        Vector2D position,
        int own
    )
    {
        this.surroundings = surroundings;
        this.carried = carried;
        this.values = values;
        this.own = own;
        this.location = location;
        Position = position;
    }

    /// <summary>Its value of the composition that is being changed.</summary>
    public double Value => values[own];

    /// <summary>Its position.</summary>
    public Vector2D Position { get; }

    /// <summary>The time.</summary>
    public double Time => surroundings.Readings.Time(surroundings.Time);

    /// <summary>The length of the step.</summary>
    public double Step => surroundings.Step;

    /// <summary>The temperature.</summary>
    public double Temperature => surroundings.Bounds.Clamp(Fields.Temperature.Value(location));

    /// <summary>The gradient of the temperature.</summary>
    public Vector2D TemperatureGradient => Fields.Temperature.Gradient(Point);

    /// <summary>The distance below the highest point of the mesh, against gravity.</summary>
    public double Depth => surroundings.Layer.DepthAt(Position);

    /// <summary>The velocity.</summary>
    public Vector2D Velocity => surroundings.Velocity.Value.Value(location);

    /// <summary>The deviatoric strain rate in the plane.</summary>
    public Tensor2D StrainRateTensor => surroundings.Velocity.Value.Deviator(Point).InPlane;

    /// <summary>sqrt(ε:ε) of the deviator, with no factor 1/2.</summary>
    public double StrainRate => surroundings.Velocity.Value.DeviatorNorm(Point);

    /// <summary>The pressure that laws see.</summary>
    public double Pressure => surroundings.Pressure.Value.Value(location);

    /// <summary>The derivatives of the velocity; entry XY is that of its x component along y.</summary>
    public Tensor2D VelocityGradient => surroundings.VelocityGradient.Value.Tensor(location);

    /// <summary>The deviatoric stress in the plane.</summary>
    public Tensor2D DeviatoricStress => surroundings.Stress.Value.Tensor(location);

    /// <summary>
    /// The second invariant sqrt(ε:ε/2) less the rate at which the law would creep under the present stress without its
    /// yielding. It is 0 where nothing yields.
    /// </summary>
    public double PlasticStrainRate => Math.Max(0, surroundings.PlasticStrainRate.Value[location]);

    private INamedFields Fields => surroundings.Fields.Value;

    private MeshPoint Point => surroundings.Layer.Mesh.PointAt(location);

    /// <summary>Its own value of any composition.</summary>
    public double this[Composition composition] => values[composition.IndexIn(carried)];

    /// <summary>Whether it is in a named region of the mesh.</summary>
    public bool IsIn(string region) => Point.IsIn(region);

    /// <summary>Its own unit normal of a <see cref="TensorComposition.Director"/>, with either sign.</summary>
    public Vector2D Director(TensorComposition director) => TensorComposition.AxisOf(Tensor(director));

    /// <summary>Its own value of a tensor.</summary>
    public Tensor2D Tensor(TensorComposition tensor)
    {
        var self = this;
        return tensor.From(component => self[component]);
    }
}
