namespace Geodynamics.Tests;

/// <summary>A small convecting box with some of the <see cref="RandomFeatures"/>, all chosen by a seed.</summary>
internal sealed class RandomModel
{
    private readonly int seed;
    private readonly RandomFeature[] features;

    public RandomModel(int seed, Viewpoint view)
    {
        this.seed = seed;
        View = view;
        var random = new Random(seed);
        List<RandomFeature> chosen = [];
        foreach (var feature in random.GetItems(RandomFeatures.All, random.Next(4, 9)).Distinct())
        {
            if (chosen.TrueForAll(feature.CombinesWith))
                chosen.Add(feature);
        }

        // A feature may build on those before it in the list.
        features = [.. RandomFeatures.All.Intersect(chosen)];
    }

    public Viewpoint View { get; }

    public double Height => 6e5 * View.Metre;

    public double Width => Between("width", 1, 2) * Height;

    public double Density => 3400 * View.Density;

    public double HeatCapacity => 1200 * View.Speed * View.Speed / View.Kelvin;

    public double Viscosity => Between("viscosity", 2e22, 1e23) * View.Viscosity;

    /// <summary>A few of these steps move the material by a good part of a cell.</summary>
    public double Step => 5e-9 * Viscosity / View.Pascal;

    public bool Has(string name) => features.Any(feature => feature.Name == name);

    /// <summary>A number that depends on the seed and on its name alone, evenly spread in its logarithm.</summary>
    public double Between(string name, double least, double most)
    {
        var random = new Random(name.Aggregate(seed, (hash, letter) => 31 * hash + letter));
        return least * Math.Pow(most / least, random.NextDouble());
    }

    /// <summary>A pattern that fits periodic sides, and has no symmetry.</summary>
    public double Ripple(Vector2D at) => double.SinPi(2 * (View.IsMirrored ? Width - at.X : at.X) / Width + 0.2);

    public ConvectionModel Build()
    {
        var kelvin = View.Kelvin;
        var softening = Between("softening", 0.2, 3);
        var viscosity = Viscosity;
        var model = new ConvectionModel(Mesh.Rectangle((0, 0), (Width, Height), columns: 6, rows: 4))
        {
            Material = new Material
            {
                Viscosity = state => viscosity * Math.Exp(softening * (1.3 - state.Temperature / (1000 * kelvin))),
                Expansivity = _ => 3e-5 / kelvin,
                Conductivity = _ => 1e-6 * View.Diffusivity * Density * HeatCapacity,
                HeatCapacity = _ => HeatCapacity,
                Heating = _ => 1e-8 * View.Pascal / View.Second,
            },
            Gravity = 10 * View.Speed / View.Second * Gravity.Downward,
            Reference = new ReferenceState
            {
                Density = _ => Density,
                Temperature = depth => Geotherm(1 - depth / Height),
            },
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("top", _ => Geotherm(1)),
                ThermalCondition.Temperature("bottom", _ => Geotherm(0)),
            ],
            InitialTemperature = at =>
                Geotherm(at.Y / Height) + 120 * kelvin * Ripple(at) * double.SinPi(at.Y / Height),
        };
        return features.Aggregate(model, (partial, feature) => feature.AddTo(partial, this));

        double Geotherm(double level) => (1800 - 1000 * level) * kelvin;
    }

    public override string ToString() =>
        $"seed {seed} has {string.Join(", ", features.Select(feature => feature.Name))}";
}
