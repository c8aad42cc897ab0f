namespace Geodynamics;

/// <summary>The laws that a model's equations use. One that is null costs no time.</summary>
internal sealed record MaterialLaws
{
    /// <summary>Null for <see cref="ConstantViscosity"/>.</summary>
    public Rheology? Viscosity { get; init; }

    /// <summary>One object for all states lets the Stokes solver keep its factors.</summary>
    public Viscosity ConstantViscosity { get; init; } = 1;

    /// <summary>What phase changes multiply the viscosity by. Limits divide by it, so that it acts on creep alone.</summary>
    public Func<MaterialState, double>? CreepFactor { get; init; }

    public Averaging? ViscosityAveraging { get; init; }

    public Layering? Layering { get; init; }

    /// <summary>The degree of the quadrature over which a viscosity is averaged.</summary>
    public int FlowQuadrature { get; init; }

    /// <summary>The user's force on a unit of volume, with what a gravity that changes adds to the weight.</summary>
    public Func<MaterialState, Vector2D>? Force { get; init; }

    /// <summary>Those of the user's transported fields.</summary>
    public FieldLaws[] Fields { get; init; } = [];

    public bool HasTemperature { get; init; }

    /// <summary>What gravity acts on: the density less the reference.</summary>
    public MaterialProperty? ExcessDensity { get; init; }

    /// <summary>The density at the reference temperature, which holds heat. Null for 1.</summary>
    public MaterialProperty? Density { get; init; }

    /// <summary>For a unit of mass. Null for 1.</summary>
    public MaterialProperty? HeatCapacity { get; init; }

    /// <summary>Null for 1.</summary>
    public MaterialProperty? Conductivity { get; init; }

    public MaterialProperty? Expansivity { get; init; }

    /// <summary>The inverse of the shear modulus, which is 0 where the material is not elastic.</summary>
    public MaterialProperty? Compliance { get; init; }

    /// <summary>Gives the stress that a state remembers, or null while it has none. Null for a viscous material.</summary>
    public Func<MaterialTable, StressMemory?>? Memory { get; init; }

    /// <summary>The heat that is made in a unit of volume and time.</summary>
    public MaterialProperty? Heating { get; init; }

    /// <summary>By depth; null if there is none.</summary>
    public Func<double, double>? ReferenceDensity { get; init; }

    /// <summary>
    /// The density by depth whose weight the flow's pressure leaves out: the reference, or the Rayleigh number of a
    /// free surface. Null if there is none.
    /// </summary>
    public Func<double, double>? BackgroundDensity { get; init; }

    public IReadOnlyList<PhaseChange> PhaseChanges { get; init; } = [];

    /// <summary>Whether shear, compression and changes of phase make heat.</summary>
    public bool HasWork { get; init; }

    /// <summary>Whether a material has no viscosity, as it need not in a prescribed flow.</summary>
    public bool LacksViscosity { get; init; }

    /// <summary>Whether the units are those in which density, heat capacity and conductivity are 1.</summary>
    public bool IsDimensionless { get; init; } = true;

    public Readings Readings { get; } = new();

    /// <summary>The laws of scalar properties that the model has.</summary>
    public IEnumerable<MaterialProperty> Properties =>
        new[] { ExcessDensity, Density, HeatCapacity, Conductivity, Expansivity, Heating, Compliance }
            .Concat(Fields.SelectMany(own => new[] { own.Conductivity, own.Source }))
            .OfType<MaterialProperty>();

    /// <summary>The laws that give a vector.</summary>
    public IEnumerable<Func<MaterialState, Vector2D>> Vectors =>
        new[] { Force, Layering is null ? null : LayersAsVector }.OfType<Func<MaterialState, Vector2D>>();

    /// <summary>Those of one of the user's fields.</summary>
    public FieldLaws Of(FieldName name) => Array.Find(Fields, laws => laws.Name == name)!;

    /// <summary>The field that stands for a composition, or null if tracers must carry it.</summary>
    public FieldName? FieldOf(Composition composition)
    {
        foreach (var field in Fields)
        {
            if (field.Composition == composition)
                return field.Name;
        }

        return null;
    }

    /// <summary>Whether an exception says that a law has given a value that its property cannot have.</summary>
    public static bool IsBadValue(Exception? exception) =>
        exception is InvalidPropertyException or InvalidViscosityException or NotFiniteNumberException;

    /// <summary>A vector that changes whenever the layers do.</summary>
    public Vector2D LayersAsVector(MaterialState state)
    {
        var layers = Layers.Of(Layering!.Director(state), Layering.ShearRatio(state), state.Point);
        return Math.Log(layers.Ratio) * new Vector2D(layers.Stretching, layers.Shearing);
    }
}
