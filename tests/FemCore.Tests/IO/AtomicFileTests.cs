using System.Runtime.Versioning;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace FemCore.Tests;

public sealed class AtomicFileTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        Write(folder["a"], "old");
        FluentActions
            .Invoking(() => AtomicFile.Write(folder["a"], _ => throw new FormatException()))
            .Should()
            .Throw<FormatException>();
        File.ReadAllText(folder["a"]).Should().Be("old");
        Directory.GetFiles(folder.Root).Should().ContainSingle();
    }

    [Fact]
    public void Of_two_writers_that_overlap_both_succeed_and_the_last_wins()
    {
        AtomicFile.Write(folder["a"], stream =>
        {
            stream.Write("first"u8);
            stream.Flush();
            Write(folder["a"], "second");
            File.ReadAllText(folder["a"]).Should().Be("second");
        });
        File.ReadAllText(folder["a"]).Should().Be("first");
    }

    [Fact]
    public void The_draft_of_a_killed_writer_is_removed_and_other_files_are_not()
    {
        foreach (var name in (string[])["a.0123abcd.partial", "a.my-notes.partial", "b.0123abcd.partial"])
            File.WriteAllText(folder[name], "left");
        Write(folder["a"], "new");
        Directory
            .GetFiles(folder.Root)
            .Select(Path.GetFileName)
            .Should()
            .BeEquivalentTo("a", "a.my-notes.partial", "b.0123abcd.partial");
    }

    [Fact]
    public void A_callback_may_close_its_stream()
    {
        AtomicFile.Write(folder["a"], stream =>
        {
            using var writer = new StreamWriter(stream);
            writer.Write("text");
        });
        File.ReadAllText(folder["a"]).Should().Be("text");
    }

    [Fact]
    public void A_refused_rename_is_tried_again_but_not_for_ever()
    {
        var calls = 0;
        AtomicFile.Retry(() => _ = ++calls < 3 ? throw new UnauthorizedAccessException() : 0, attempts: 5);
        calls.Should().Be(3);
        FluentActions
            .Invoking(() => AtomicFile.Retry(() => throw new IOException("in use"), attempts: 2))
            .Should()
            .Throw<IOException>()
            .WithMessage("in use");
    }

    [UnixFact]
    public void A_flush_that_the_system_refuses_is_an_error()
    {
        using var closed = new SafeFileHandle(1_000_000, ownsHandle: false);
        FluentActions
            .Invoking(() => Disk.Flush(closed, "state.h5"))
            .Should()
            .Throw<IOException>()
            .WithMessage("'state.h5' could not be written to the disk*");
    }

    [UnixFact]
    public void Links_are_followed_through_linked_folders_to_a_file_that_need_not_exist()
    {
        Directory.CreateDirectory(folder["scratch/run"]);
        Directory.CreateSymbolicLink(folder["run"], "scratch/run");
        File.CreateSymbolicLink(folder["run/state"], "../kept");
        File.CreateSymbolicLink(folder["latest"], "run/state");
        Write(folder["latest"], "new");
        File.ReadAllText(folder["scratch/kept"]).Should().Be("new");
        new FileInfo(folder["latest"]).LinkTarget.Should().Be("run/state");
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void Permissions_are_kept()
    {
        const UnixFileMode Shared = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
        Write(folder["a"], "old");
        File.SetUnixFileMode(folder["a"], Shared);
        Write(folder["a"], "new");
        File.GetUnixFileMode(folder["a"]).Should().Be(Shared);
    }

    [Fact]
    public void A_series_forgets_the_frames_of_an_abandoned_run()
    {
        var series = new VtkSeries(folder["a.pvd"]);
        foreach (var time in (double[])[1, 2, 3])
            series.Add(time, path => Write(path, "frame"));
        var resumed = new VtkSeries(folder["a.pvd"]);
        resumed.DropAfter(1);
        resumed.Add(4, path => Write(path, "frame"));
        File.ReadAllText(folder["a.pvd"])
            .Should()
            .ContainAll("timestep=\"1\"", "timestep=\"4\"")
            .And.Contain("timestep", Exactly.Twice());
    }

    public void Dispose() => folder.Dispose();

    private static void Write(string path, string text) =>
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "This is how Unix keeps files." : null;
    }
}
