"""`rdarp study`."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "rdarp study [demo] [snakemake options and targets]"
    parser.epilog = (
        "Runs config/config.yaml, the paper's study, or with `demo` config/demo.yaml, a small one "
        "on made-up instances. A missing config file is first copied here, for you to edit. All "
        "other words go to Snakemake: -n shows what would run, and --cores N limits the cores."
    )


def run(args: argparse.Namespace) -> int:
    from rdarp.study.launch import launch

    demo = args.argv[:1] == ["demo"]
    return launch(demo, args.argv[demo:])
