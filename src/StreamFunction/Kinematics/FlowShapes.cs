namespace StreamFunction;

/// <summary>The velocity a · curl(w χ)/w of the shape functions χ at a point, and its deviatoric strain rate.</summary>
internal readonly struct FlowShapes
{
    /// <summary>The factor a is 1 for null.</summary>
    public FlowShapes(CellPoint point, Field? factor, Section section)
    {
        var gradient = point.Gradient;
        var curl = new ShapeVector(gradient.Y, -gradient.X);
        var (stretching, shearing, across) = StrainShapes.OfCurl(point);
        if (section != Section.Plane)
        {
            var (kx, ky) = section.Curvature(point.Position);
            var bend = (1 + section.Roundness()) * point.Value;
            curl = new ShapeVector(curl.X + ky * point.Value, curl.Y - kx * point.Value);
            across = gradient.Dot((-ky, kx));
            stretching += gradient.Dot((ky / 2, kx / 2)) - kx * ky * bend;
            shearing += gradient.Dot((-kx / 2, ky / 2)) + (kx * kx - ky * ky) / 2 * bend;
        }

        Velocity = curl;
        StrainRate = new StrainShapes(stretching, shearing, across);
        if (factor is null)
            return;

        var scale = factor.Value(point);
        var (x, y) = factor.Gradient(point);
        Velocity = scale * curl;
        StrainRate = new StrainShapes(
            scale * stretching + curl.Dot((x / 2, -y / 2)),
            scale * shearing + curl.Dot((y / 2, x / 2)),
            scale * across - curl.Dot((x / 3, y / 3))
        );
    }

    public ShapeVector Velocity { get; }

    public StrainShapes StrainRate { get; }
}
