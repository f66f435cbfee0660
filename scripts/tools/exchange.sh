# shellcheck shell=bash
# The programs that judge the exports. Source it after scripts/setup.sh.

# Installs what is missing, and puts cjval on PATH and the Khronos validator on NODE_PATH.
need_exchange_tools() {
    local tools=$CARGO_TARGET_DIR/tools cjval=0.10.0 validator=2.0.0-dev.3.10
    need_packages tetgen gdal-bin libxml2-utils

    PATH=$tools/bin:$PATH
    if [[ $(cjval --version 2>/dev/null) != "cjval $cjval" ]]; then
        need_packages pkg-config libssl-dev
        step "Building cjval $cjval"
        # Unoptimised, it takes over three times as long to read its schemas, which it does for each file.
        CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_PROFILE_DEV_DEBUG=false CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false \
            cargo install --locked --debug --root "$tools" --version "$cjval" --features build-binary --bin cjval cjval
    fi

    command -v node >/dev/null || need_packages nodejs
    export NODE_PATH=$tools/gltf/node_modules${NODE_PATH:+:$NODE_PATH}
    if [[ $(node --print 'require("gltf-validator").version()' 2>/dev/null) != "$validator" ]]; then
        command -v npm >/dev/null || need_packages npm
        step "Installing gltf-validator $validator"
        npm install --silent --no-audit --no-fund --ignore-scripts --prefix "$tools/gltf" "gltf-validator@$validator"
    fi
}
